#import "common.typ": *
#set document(title: data.letters.first().subject)
#set text(font: fonts, size: 10pt)

// The second argument of `fitted` is the room for a word, in ems of the text at that place.
#let whole_width(words) = lines(fitted(words, 46))

#let first_cell(row) = {
  own(fitted(row.title, 18))
  if row.volume != "" { linebreak(); strong(own(fitted(row.volume, 17))) }
  for remark in row.remarks { linebreak(); text(size: 8pt, fill: grey, own(fitted(remark, 20))) }
  if row.reason != "" { linebreak(); strong(row.reason) }
  if row.text != "" { linebreak(); emph(lines(fitted(row.text, 18))) }
}

#let letterhead(library) = {
  let logo = data.logos.at(repr(library.at("logo", default: none)), default: none)
  let contact = (library.address.split("\n").join(", "), library.phone, library.email).filter(part => part not in ("", none))
  let words = {
    text(size: 15pt, weight: "bold", own(fitted(library.name, 18)))
    if contact.len() > 0 { linebreak(); text(size: 8.5pt, fill: grey, contact.map(part => own(fitted(part, 34))).join(" · ")) }
  }
  block(width: 100%, stroke: (bottom: 0.8pt), inset: (bottom: 3mm), if logo == none { words } else {
    let picture = image(bytes(logo), format: "svg", height: 20mm, alt: library.name)
    let shown = context if measure(picture).width > 55mm { image(bytes(logo), format: "svg", width: 55mm, alt: library.name) } else { picture }
    grid(columns: (1fr, auto), column-gutter: 5mm, align: bottom, words, shown)
  })
}

// The address sits in the window of a DL or C5 envelope (A4), or of a No. 10 (Letter).
// Each row has a least height, and grows rather than overprint the next.
#let head(letter) = {
  let (words, library) = (letter.headings, letter.library)
  let address = par(leading: 0.5em, lines(fitted(letter.recipient.name + "\n" + letter.recipient.address, 21)))
  let facts = {
    letter.date
    if letter.reference != "" { linebreak(); words.letter + " " + letter.reference }
    if letter.account != "" { linebreak(); words.account + " " + fitted(letter.account, 19) }
  }
  let above = if library.paper == "a4" { 35mm } else { 37mm }
  let sides = if library.window == "left" { (address, align(right, facts)) } else { (facts, address) }
  grid(
    columns: (0mm, 1fr),
    block(height: above), pad(bottom: 4mm, letterhead(library)),
    block(height: 76mm - above), pad(bottom: 4mm, grid(columns: (75mm, 1fr), column-gutter: 20mm, ..sides)),
  )
}

#let listing(letter) = {
  let (headings, rows) = (letter.table.headings, letter.table.rows)
  let claim = letter.kind in ("serial", "order")
  let second = if letter.kind == "serial" { 42mm } else { auto }
  let (ours, theirs) = (23mm, 24mm)
  text(size: 9pt, table(
    columns: (1fr, second, ours, theirs, if claim { 13mm } else { 28mm }),
    align: (left, left, left, left, right),
    inset: (x: 1.2mm, y: 1.9mm),
    stroke: (_, row) => (bottom: if row == 0 { 0.8pt } else { rule }),
    table.header(..headings.map(strong)),
    ..rows.map(row => (
      first_cell(row), own(fitted(row.cells.at(0), 12.4)),
      fitted(row.cells.at(1), 6.4), fitted(row.cells.at(2), 6.8), row.cells.at(3),
    )).flatten().map(table.cell.with(breakable: false)),
  ))
}

#for (index, letter) in data.letters.enumerate() {
  let (words, library) = (letter.headings, letter.library)
  let end = label("end-" + str(index))
  set text(lang: letter.language)
  set page(
    paper: library.paper,
    margin: (left: 25mm, right: 20mm, top: 20mm, bottom: 24mm),
    footer: context text(size: 8pt, fill: grey, grid(
      columns: (1fr, auto),
      column-gutter: 5mm,
      [#own(fitted(library.name, 45)) #if letter.reference != "" [· #words.letter #letter.reference]],
      [#words.page #counter(page).get().first() #words.of #counter(page).at(end).first()],
    )),
    background: if letter.stamp != "" { rotate(-35deg, text(size: 42pt, weight: "bold", fill: luma(228), letter.stamp)) },
  )
  counter(page).update(1)
  head(letter)
  heading(outlined: false, text(size: 12pt, fitted(letter.subject, 35)))
  v(2mm)
  whole_width(letter.opening)
  listing(letter)
  block(breakable: false, {
    whole_width(letter.closing)
    v(11mm)
    whole_width((library.signature, library.name).filter(part => part != "").join("\n", default: ""))
    [#metadata(index)#end]
  })
}
