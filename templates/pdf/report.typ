#import "common.typ": *
#set document(title: data.title)
#set text(font: fonts, size: 8.5pt)
#set page(
  paper: data.paper, flipped: true, margin: 15mm,
  footer: context text(fill: grey)[
    #own(data.library) · #data.date #h(1fr)
    #if data.part > 0 [#data.part – ]#counter(page).display("1 / 1", both: true)
  ],
)

= #data.title
#if data.subtitle != "" { par(own(data.subtitle)) }
#v(2mm)
#table(
  columns: data.columns.map(column => column.at(1) * 1fr),
  inset: (x: 1.2mm, y: 1.7mm),
  stroke: (_, row) => (bottom: if row == 0 { 0.8pt } else { rule }),
  table.header(..data.columns.map(column => strong(column.first()))),
  ..data.rows.flatten().map(own),
)
