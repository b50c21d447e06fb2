#import "common.typ": *
#set document(title: data.first().subject)
#set text(font: fonts, size: 10pt)

#let claimed(item, words) = {
  own(item.title)
  let remarks = (
    if item.issn != "" { "ISSN " + item.issn } else if item.isbn != "" { "ISBN " + item.isbn },
    if item.deliver_to != "" { words.deliver_to + ": " + own(item.deliver_to) },
  ).filter(remark => remark != none)
  for remark in remarks { linebreak(); text(size: 8pt, fill: grey, remark) }
  if item.reason in words { linebreak(); strong(words.at(item.reason)) }
  if item.text != "" { linebreak(); emph(lines(item.text)) }
}

#for (index, letter) in data.enumerate() {
  let (words, library) = (letter.headings, letter.library)
  let end = label("end-" + str(index))
  set text(lang: letter.language)
  set page(
    paper: library.paper,
    margin: (left: 25mm, right: 20mm, top: 20mm, bottom: 24mm),
    footer: context text(size: 8pt, fill: grey)[
      #own(library.name) #if letter.reference != "" [· #words.letter #letter.reference] #h(1fr)
      #words.page #counter(page).get().first() #words.of #counter(page).at(end).first()
    ],
    background: if letter.stamp != "" { rotate(-35deg, text(size: 42pt, weight: "bold", fill: luma(228), letter.stamp)) },
  )
  counter(page).update(1)

  // The address sits in the window of a DL or C5 envelope (A4), or of a No. 10 (Letter).
  let window_left = library.window == "left"
  block(height: 76mm, width: 100%, {
    place(top + left, block(width: 100%, stroke: (bottom: 0.8pt), inset: (bottom: 3mm), {
      text(size: 15pt, weight: "bold", own(library.name))
      let contact = (library.address.split("\n").join(", "), library.phone, library.email).filter(part => part not in ("", none))
      if contact.len() > 0 { linebreak(); text(size: 8.5pt, fill: grey, contact.map(own).join(" · ")) }
    }))
    place(top + left, dx: if window_left { 0mm } else { 95mm }, dy: if library.paper == "a4" { 35mm } else { 37mm },
      block(width: 75mm, par(leading: 0.5em, lines(letter.recipient.name + "\n" + letter.recipient.address))))
    place(top + if window_left { right } else { left }, dy: 35mm, {
      letter.date
      if letter.reference != "" { linebreak(); words.letter + " " + letter.reference }
      if letter.account != "" { linebreak(); words.account + " " + letter.account }
    })
  })

  heading(outlined: false, text(size: 12pt, letter.subject))
  v(2mm)
  lines(letter.opening)
  let serial = letter.kind == "serial"
  text(size: 9pt, table(
    columns: (1fr, if serial { 42mm } else { auto }, 23mm, 24mm, 13mm),
    align: (left, left, left, left, right),
    inset: (x: 1.2mm, y: 1.9mm),
    stroke: (_, row) => (bottom: if row == 0 { 0.8pt } else { rule }),
    table.header(..(words.title, if serial { words.issue } else { words.quantity }, words.ours, words.theirs, words.sequence).map(strong)),
    ..letter.lines.map(item => (
      claimed(item, words), if serial { own(item.issue) } else { str(item.quantity) },
      breakable(item.ours), breakable(item.theirs), str(item.sequence),
    )).flatten().map(table.cell.with(breakable: false)),
  ))
  block(breakable: false, {
    lines(letter.closing)
    v(11mm)
    lines((library.signature, library.name).filter(part => part != "").join("\n", default: ""))
    [#metadata(index)#end]
  })
}
