#let data = json(bytes(sys.inputs.data))
#let fonts = ("Noto Sans", "Noto Sans Hebrew", "Noto Sans Arabic", "Noto Sans CJK JP")
#let grey = luma(85)
#let rule = 0.4pt + luma(170)

// Keeps a text's own direction, so that a Hebrew title does not reorder what stands beside it.
#let right_to_left = regex("[\u{590}-\u{8ff}\u{202a}-\u{202e}\u{fb1d}-\u{fefc}]")
#let own(words) = if right_to_left in words { "\u{2068}" + words + "\u{2069}" } else { words }
#let lines(words) = words.split("\n").map(own).join(linebreak())

// A generous guess at a word's width, in ems. Measuring each word would slow a large run.
#let (capital, broad) = (regex("\\p{Lu}"), regex("[MWmw@%ЖШЩЮжшщю]|[^\\p{Latin}\\p{Greek}\\p{Cyrillic}\\p{Common}]"))
#let ems(word) = 0.58 * word.clusters().len() + 0.16 * word.matches(capital).len() + 0.36 * word.matches(broad).len()
#let unbroken = regex("[^\\s\\p{Han}\\p{Hiragana}\\p{Katakana}\\p{Hangul}]{6,}")
// Lets a word break anywhere if it may be wider than `room` ems.
#let fitted(words, room) = if words.len() <= room { words } else {
  words.replace(unbroken, found => if ems(found.text) > room { found.text.clusters().join(sym.zws) } else { found.text })
}
