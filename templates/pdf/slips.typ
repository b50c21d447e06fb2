#import "common.typ": *
#set document(title: data.name)
#set text(font: fonts, size: 9.5pt)
#set page(paper: data.paper, margin: 12mm, columns: 2)

#let bars(modules) = box(width: modules.len() * 0.38mm, height: 11mm, {
  for run in modules.matches(regex("1+")) {
    place(dx: run.start * 0.38mm, rect(width: run.text.len() * 0.38mm, height: 11mm, fill: black, stroke: none))
  }
})

#for slip in data.slips {
  block(breakable: slip.stops.len() > 30, width: 100%, inset: 5mm, stroke: (dash: "dashed", paint: luma(150)), {
    text(size: 12pt, weight: "bold", own(slip.title))
    linebreak()
    own(slip.issue)
    set text(size: if slip.long { 8pt } else { 9.5pt })
    table(
      columns: (1fr, auto, 16mm),
      inset: (x: 1mm, y: if slip.long { 1.3mm } else { 1.8mm }),
      stroke: (bottom: rule),
      table.header(..data.headings.map(strong)),
      ..slip.stops.map(((name, department, day)) => (
        own(name) + if department != "" { if slip.long { h(1.5mm) } else { linebreak() } + text(size: 8pt, fill: grey, own(department)) }, day, "",
      )).flatten(),
    )
    if slip.note != "" { par(strong(lines(slip.note))) }
    par(lines(slip.foot + "\n" + slip.leader))
    align(center, bars(slip.bars) + linebreak() + slip.code)
  })
}
