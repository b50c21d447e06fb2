#let data = json(bytes(sys.inputs.data))
#let fonts = ("Noto Sans", "Noto Sans Hebrew", "Noto Sans Arabic", "Noto Sans CJK JP")
#let grey = luma(85)
#let rule = 0.4pt + luma(170)

// Keeps a text's own direction, so that a Hebrew title does not reorder what stands beside it.
#let right_to_left = regex("[\u{590}-\u{8ff}\u{202a}-\u{202e}\u{fb1d}-\u{fefc}]")
#let own(words) = if right_to_left in words { "\u{2068}" + words + "\u{2069}" } else { words }
#let lines(words) = words.split("\n").map(own).join(linebreak())
// A long reference has no space to break at.
#let breakable(words) = if words.len() > 16 { words.clusters().chunks(8).map(part => part.join()).join(sym.zws) } else { words }
