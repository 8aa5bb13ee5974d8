#let d = json(bytes(sys.inputs.content))
#let navy = rgb("#17324d")
#let dim = luma(85)

#set document(title: d.title, author: d.operator, keywords: d.mark)
#set text(lang: d.language, size: 10.5pt, number-type: "lining", number-width: "tabular")
#set page(
  paper: "a4",
  margin: (left: 25mm, right: 20mm, top: 24mm, bottom: 24mm),
  header: context if here().page() > 1 {
    text(8.5pt, fill: dim, grid(columns: (1fr, auto), gutter: 1em, d.operator, d.title))
  },
  footer: context text(8.5pt, fill: dim)[#d.footer #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#show heading: set text(fill: navy)
#show heading.where(level: 1): set text(19pt)
#show heading.where(level: 2): set text(11.5pt)
#show heading.where(level: 2): set block(above: 1.7em, below: 0.6em)

#let sheet(t) = block(breakable: t.rows.len() > 14, width: 100%, above: 1.7em, {
  heading(level: 2, t.title)
  let count = t.head.len()
  set text(if count > 4 { 9pt } else { 10pt }, hyphenate: true)
  table(
    columns: (1fr, ..(if count > 5 { 21mm } else if count > 4 { 27mm } else { 33mm },) * (count - 1)),
    align: (x, y) => (if x == 0 { left } else { right }) + bottom,
    inset: (x, _) => (y: 3.6pt, left: if x == 0 { 0pt } else { 4pt }, right: 0pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + navy } else { 0.3pt + luma(205) }),
    table.header(..t.head.map(title => text(8.5pt, fill: dim, title))),
    ..t.rows.map(row => row.cells.map(cell => if row.total { strong(cell) } else { cell })).flatten(),
  )
})

#text(13pt, d.operator)
#v(6mm)
#heading(level: 1, d.title)
#v(3mm)
#grid(
  columns: (40mm, 1fr),
  row-gutter: 6pt,
  ..d.facts.map(((name, value)) => (text(fill: dim, name), value)).flatten(),
)
#if d.headline != none {
  v(3mm)
  block(width: 100%, fill: rgb("#eef2f7"), inset: 10pt, grid(
    columns: (1fr, auto), gutter: 1em, align: horizon,
    d.headline.at(0), text(14pt, strong(d.headline.at(1))),
  ))
}
#for t in d.tables { sheet(t) }

// A signature never stands alone on its page.
#block(sticky: true, breakable: d.notes.len() > 12, above: 1.7em, {
  heading(level: 2, d.notes_title)
  text(9.5pt, list(..d.notes))
})
#block(breakable: false, above: 1.2em, {
  text(8.5pt, fill: dim, d.remark)
  if d.signature.len() > 0 {
    v(16mm)
    grid(
      columns: (1fr, 1fr), gutter: 14mm,
      ..d.signature.map(name => block(width: 100%, stroke: (top: 0.5pt), inset: (top: 4pt), text(8.5pt, name))),
    )
  }
})
#if d.annex.len() > 0 {
  pagebreak()
  heading(level: 1, d.annex_title)
  for t in d.annex { sheet(t) }
}
