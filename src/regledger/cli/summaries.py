"""The German of each command's docstring. A question that is not here shows its title."""

SUMMARIES = {
    "demo": "Eine Demo mit zwei echten Beschlüssen und sechs erfundenen Netzen anlegen und zeigen.",
    "init": "Das Journal anlegen oder aktualisieren und fehlende öffentliche Werte erfassen.",
    "record": "Eine Datei mit Ereignissen erfassen, ganz oder gar nicht.",
    "template": "Eine Arbeitsmappe zum Ausfüllen schreiben: Netz, Beschluss und Jahreswerte.",
    "export": "Ein Netz als Arbeitsmappe mit rechnenden Formeln schreiben.",
    "document": "Einen Antrag, eine Mitteilung oder das Preisblatt als PDF schreiben.",
    "book": "Nach der Genehmigung eines Jahres entschiedene Beträge in ein offenes Jahr buchen.",
    "publish": "Die Preise aus `tariffs` als veröffentlichtes Preisblatt des Jahres erfassen.",
    "exchange": "Kosten und Prognose eines Übertragungsnetzbetreibers an die übrigen übermitteln "
    "(§ 14d StromNEV).",
    "import price-index": "Der Verbraucherpreisindex: Destatis-Tabelle 61111-0001 oder 61111-0002.",
    "import bond-yields": "Die Umlaufrendite der Bundesbank, aus der die Kontozinssätze folgen.",
    "import assets": "Ein Anlagenverzeichnis: einfache Liste oder Erhebungsbogen der Behörde.",
    "import asset-index": "Die Indexreihen nach § 6a StromNEV und GasNEV oder die Faktoren eines "
    "Beschlusses, je Reihe eine Spalte.",
    "import forecast": "Kostenstellen und Absatzprognose, je Ebene eine Zeile.",
    "import sales": "Istmengen, je Ebene eine Zeile.",
    "import load": "Höchstlast und Arbeit eines Kunden aus den Lastgängen seiner Entnahmestellen.",
    "import joint-load": "Die zeitgleiche Jahreshöchstlast aus den Lastgängen der "
    "Übertragungsnetzbetreiber.",
    "import household-load": "Der Jahreslastgang eines Haushalts, etwa H0, nach dem Modul "
    "3 neutral "
    "sein muss.",
    "caps": "Die Erlösobergrenze jedes Jahres, wie festgelegt und wie angepasst.",
    "account": "Das Regulierungskonto mit Zinsen, Annuitäten und Salden.",
    "capital-surcharge": "Der zu beantragende Kapitalkostenaufschlag (§ 10a ARegV) aus dem "
    "Anlagenverzeichnis.",
    "network-costs": "Die Kosten eines Jahres: beantragt, gekürzt und anerkannt (§§ 4 bis 11 "
    "StromNEV, GasNEV).",
    "capital-deduction": "Der Kapitalkostenabzug für jedes Jahr einer Periode (§ 6 Abs. 3 ARegV).",
    "extra-depreciation": "Die Mehrabschreibung eines Gasnetzes nach KANU, neben dem "
    "Transformationselement.",
    "standardised-costs": "Die standardisierten Kapitalkosten für den Effizienzvergleich "
    "(§ 14 Abs. 2 ARegV).",
    "instruments": "Erweiterungsfaktor, Bonus, Qualitätselement, Investitionsmaßnahmen, Forschung "
    "und Netzübergänge neben den festgelegten Werten.",
    "tariffs": "Die Entgelte aus der Erlösobergrenze, mit Verprobung. Für `tso-pool` die "
    "bundeseinheitlichen Entgelte.",
    "price-sheet": "Die veröffentlichten Preise: das endgültige Preisblatt, sonst das vorläufige.",
    "charges": "Was einzelne Kunden zahlen, mit den individuellen Entgelten nach § 19 StromNEV.",
    "avoided-charges": "Die vermiedenen Netzentgelte je dezentraler Anlage (§ 18 StromNEV).",
    "congestion": "Der Anreiz der Übertragungsnetzbetreiber für die Engpassmanagementkosten eines "
    "Jahres (§ 17 ARegV).",
    "equalisation": "Die Ausgleichszahlungen eines Jahres zwischen den Übertragungsnetzbetreibern "
    "(§ 14c StromNEV).",
    "explain": "Jede Größe als Baum, bis zu den Vorschriften und den Ereignissen.",
    "changes": "Welches Ereignis Erlösobergrenze, Saldo oder Annuität um wie viel geändert hat.",
    "plan": "Die künftigen Erlösobergrenzen bis zum Ende der 5. Periode, mit Szenarien daneben.",
    "networks": "Alle Netze mit Erlösobergrenze und Saldo eines Jahres.",
    "events": "Die erfassten Ereignisse; Korrekturen sind gekennzeichnet.",
    "deadlines": "Die fälligen Anträge, Mitteilungen und Raten, und was dafür noch fehlt.",
    "efficiency": "Die Netzbetreiber einer Tabelle mit DEA und SFA vergleichen (§§ 12 bis 15 "
    "ARegV).",
    "efficiency-effect": "Wie ein anderer Effizienzwert die Erlösobergrenzen einer Periode ändern "
    "würde. Es wird nichts erfasst.",
    "serve": "Seiten, API und Jahreswechsel betreiben. Fehlt das Journal, wird es angelegt.",
    "roll-forward": "Die Erlösobergrenze jedes begonnenen Jahres festschreiben, wie es der Dienst "
    "von selbst tut.",
    "fix-year": "Einen Jahreswechsel nach falscher Uhrzeit ersetzen oder einen verfrühten "
    "zurücknehmen.",
    "scenario save": "Eine Datei, wie `record` sie liest, als nächste Fassung des Szenarios "
    "speichern.",
    "scenario list": "Die Szenarien auflisten.",
    "scenario show": "Die Annahmen eines Szenarios, was sie überholt hat, und sein Verlauf.",
    "scenario drop": "Ein Szenario verwerfen. Seine Fassungen bleiben erhalten.",
    "token create": "Ein Token anlegen und dieses eine Mal zeigen.",
    "token list": "Die Token mit ihren Rechten auflisten.",
    "token revoke": "Ein Token widerrufen. Das wirkt sofort, in allen Prozessen.",
    "verify": "Hashketten, Positionen und gespeicherte Auswertungen prüfen. Endet mit 0, wenn "
    "alles unversehrt ist.",
    "checkpoint": "Das Ende jeder Hashkette als JSON ausgeben, zur Verwahrung an anderem Ort.",
    "rebuild": "Die gespeicherten Auswertungen aus den Ereignissen neu aufbauen.",
    "backup": "Das ganze Journal in eine Datei sichern, auch im laufenden Betrieb.",
    "restore": "Ein neues Journal aus einer Sicherung füllen; Positionen, Zeiten und Hashwerte "
    "bleiben gleich.",
    "audit export": "Die Werte eines Netzes mit allen Ereignissen dahinter in eine Prüfdatei "
    "schreiben.",
    "audit check": "Hashwerte und Werte einer Prüfdatei ohne Datenbank nachrechnen.\n\n"
    "Endet mit 0, wenn alles stimmt, mit 1, wenn die Datei nicht unversehrt ist, und mit 3, wenn "
    "die Ereignisse unversehrt sind, Werte oder Hinweise aber nach früheren Regeln entstanden "
    "und heute abweichen. Bei 4 stammt der Prüfpunkt aus einer anderen Zeit als die Datei und kann "
    "sie nicht vollständig bestätigen. Die erste Zeile sagt, ob jeder Betrag derselbe ist.",
}
