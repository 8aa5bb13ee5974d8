// Sets every document. `setting.py` hands over its content, and `d.form` is "letter" or "report".
#let d = json(bytes(sys.inputs.content))
#let logo = json(bytes(sys.inputs.logo))
#let navy = rgb("#17324d")
#let red = rgb("#a23a22")
#let dim = luma(85)
#let is-letter = d.form == "letter"
#let margin = (left: 25mm, right: 20mm, top: 24mm, bottom: 24mm)

#set document(title: d.title, author: d.company, keywords: d.mark)
#set text(lang: d.language, size: 10.5pt, number-type: "lining", number-width: "tabular")
#show regex("[§]+ | €| %"): it => it.text.replace(" ", "\u{a0}")
#set page(
  paper: "a4",
  flipped: d.at("is_wide", default: false),
  margin: margin,
  header: context if here().page() > 1 {
    text(8.5pt, fill: dim, grid(columns: (1fr, 1fr), align: (left, right), gutter: 1em, d.company, d.title))
  },
  footer: context text(8pt, fill: dim, grid(
    columns: (1fr, auto), gutter: 1em,
    if is-letter and here().page() == 1 { (d.company, ..d.address).join(" · ") } else { d.stamp },
    [#d.page #counter(page).display("1 / 1", both: true)],
  )),
  background: context {
    if d.draft != none { rotate(-40deg, text(90pt, fill: luma(235), d.draft)) }
    // The marks for folding and punching, of DIN 5008 form B.
    if is-letter and here().page() == 1 {
      for (y, length) in ((105mm, 4mm), (148.5mm, 6mm), (210mm, 4mm)) {
        place(top + left, dx: 4mm, dy: y, line(length: length, stroke: 0.3pt + dim))
      }
    }
  },
)
#show heading: set text(fill: navy)
#show heading.where(level: 1): set text(16pt)
#show heading.where(level: 2): set text(11.5pt)
#show heading.where(level: 2): set block(above: 1.7em, below: 0.6em)

// Makes a text smaller until it fits into a box, since a long name must not run into the next field.
#let fitted(width, height, size, body) = context {
  let steps = range(10).map(step => size * (1 - step / 20))
  let fits(each) = measure(block(width: width, text(each, body))).height <= height
  let chosen = steps.find(fits)
  block(width: width, text(if chosen == none { steps.last() } else { chosen }, body))
}

#let letterhead(height) = grid(
  columns: (1fr, auto), gutter: 8mm,
  fitted(if logo == none { 160mm } else { 108mm }, height, 14pt, text(fill: navy, strong(d.company))),
  if logo != none { box(width: 48mm, height: height, align(right, image(bytes(logo), height: 100%, fit: "contain"))) },
)

#let draft-notice = if d.draft != none {
  block(width: 100%, stroke: 0.6pt + red, inset: 6pt, text(9.5pt, fill: red, d.lacking))
}

// An empty box lets a line break, so that a long e-mail address stays within its column.
#let breakable(value) = if "@" in value { show regex("[@.]"): it => it + box(); value } else { value }

#let facts(width) = grid(
  columns: (width, 1fr), row-gutter: 5pt,
  ..d.facts.map(((name, value)) => (text(fill: dim, name), breakable(value))).flatten(),
)

#let sheet(t) = block(breakable: t.rows.len() > 14, width: 100%, above: 1.7em, {
  heading(level: 2, t.title)
  let count = t.head.len()
  set text(if count > 6 { 8.5pt } else if count > 4 { 9pt } else { 10pt })
  context {
    // A column is as wide as its longest number needs, and as the longest word of its heading.
    let least = if count > 6 { 16mm } else if count > 5 { 20mm } else if count > 4 { 25mm } else { 30mm }
    let needed(x) = (
      ..t.rows.map(row => measure(strong(row.cells.at(x))).width),
      ..t.head.at(x).split(regex("[ -]")).map(word => measure(text(8.5pt, word)).width),
    )
    let width(x) = calc.max(least, calc.max(..needed(x)) + 8pt)
    let is-text(x) = x == 0 or (t.is_text.at(x) and t.rows.any(row => row.cells.at(x) != ""))
    table(
      columns: range(count).map(x => if is-text(x) { 1fr } else { width(x) }),
      align: (x, y) => (if is-text(x) { left } else { right }) + bottom,
      inset: (x, _) => (y: 3.6pt, left: if x == 0 { 0pt } else if is-text(x) { 12pt } else { 7pt }, right: 0pt),
      stroke: (_, y) => (bottom: if y == 0 { 0.7pt + navy } else { 0.3pt + luma(205) }),
      table.header(..t.head.map(title => text(8.5pt, fill: dim, title))),
      ..t.rows.map(row => row.cells.map(cell => if row.total { strong(cell) } else { cell })).flatten(),
    )
  }
})

#let chart(c) = block(breakable: false, width: 100%, above: 1.5em, layout(size => {
  let unit = size.width / c.width
  let colours = ("#28507a", "#cf6a4c", "#2f8f83", "#8367b0", "#e0a52e", "#8a96a3", "#d49ab8", "#9cc9a5", "#8fb4d9")
  let dashes = ("solid", "dashed", "dotted", "dash-dotted")
  let pen(n) = (paint: rgb(colours.at(n)), thickness: 1.4pt, dash: dashes.at(calc.rem(n, 4)))
  heading(level: 2, c.title)
  set text(8.5pt, fill: dim)
  box(width: 100%, height: c.height * unit, {
    for (y, label) in c.ticks {
      place(dx: c.left * unit, dy: y * unit, line(length: (c.width - c.left) * unit, stroke: 0.3pt + luma(205)))
      place(dy: y * unit - 3pt, box(width: (c.left - 8) * unit, align(right, label)))
    }
    for (x, label) in c.columns {
      place(dx: x * unit - 10mm, dy: (c.height - 14) * unit, box(width: 20mm, align(center, label)))
    }
    for (n, each) in c.lines.enumerate() {
      let points = each.points.map(((x, y)) => (x * unit, y * unit))
      for (start, end) in points.zip(points.slice(calc.min(1, points.len()))) {
        place(line(start: start, end: end, stroke: pen(n)))
      }
      for (x, y) in points { place(dx: x - 2pt, dy: y - 2pt, circle(radius: 2pt, fill: pen(n).paint)) }
    }
  })
  par(c.lines.enumerate().map(((n, each)) => [#box(baseline: -2.5pt, line(length: 8mm, stroke: pen(n))) #each.name]).join(h(6mm)))
}))

#let notes(listed) = text(9.5pt, list(spacing: 0.9em, ..listed))

// DIN 5008 form B measures from the paper's edge: the window begins at 45 mm, and the subject below 98 mm.
#let at(x, y, body) = place(top + left, dx: x - margin.left, dy: y - margin.top, body)

#let letter() = {
  at(25mm, 16mm, block(width: 165mm, letterhead(22mm)))
  at(25mm, 45mm, box(width: 80mm, height: 15mm, align(bottom, fitted(80mm, 12mm, 7.5pt,
    text(fill: dim, underline((d.company, ..d.address).join(" · "))),
  ))))
  at(25mm, 62.7mm, fitted(80mm, 27.3mm, 10.5pt, d.addressee.join(linebreak())))
  at(125mm, 50mm, fitted(70mm, 48mm, 9.5pt, facts(27mm)))
  v(103.4mm - margin.top)
  draft-notice
  par[#strong(d.title) \ #d.subject]
  v(5mm)
  par(d.salutation)
  for each in d.paragraphs { par(each) }
  // A signature never stands alone on its page.
  block(sticky: true, above: 1.6em, d.closing)
  block(breakable: false, {
    par(d.company)
    grid(
      columns: (1fr, 1fr), column-gutter: 14mm,
      ..d.signatories.map(name => pad(top: 14mm, block(width: 100%, stroke: (top: 0.4pt), inset: (top: 4pt), text(9pt, name)))),
    )
  })
  if d.annexes.len() > 0 {
    block(above: 2em, breakable: false, text(9.5pt, (strong(d.annexes_title), ..d.annexes.map(each => each.title)).join(linebreak())))
  }
  if d.copy_to != none { block(above: 2em, text(9.5pt, d.copy_to)) }
  for annex in d.annexes {
    if annex.tables.len() > 0 or annex == d.annexes.first() { pagebreak(weak: true) } else { v(8mm) }
    heading(level: 1, annex.title)
    for t in annex.tables { sheet(t) }
    if annex.notes.len() > 0 { notes(annex.notes) }
  }
}

#let report() = {
  letterhead(16mm)
  if d.address.len() > 0 { block(above: 0.8em, text(9.5pt, fill: dim, d.address.join(" · "))) }
  v(4mm)
  draft-notice
  heading(level: 1, d.title)
  par(text(12pt, d.subtitle))
  facts(22mm)
  for each in d.paragraphs { par(text(9.5pt, each)) }
  if "chart" in d { chart(d.chart) }
  for t in d.tables { sheet(t) }
  if d.notes.len() > 0 {
    heading(level: 2, d.notes_title)
    notes(d.notes)
  }
}

#if is-letter { letter() } else { report() }
#if d.remark != "" { block(above: 1.5em, text(8.5pt, fill: dim, d.remark)) }
