// Box labels on A4, with lines to cut along. labels.py supplies the data, whose strings are shown and never evaluated.

#let data = json(bytes(sys.inputs.data))
#let hairline = 0.3pt + luma(150)

#set document(title: data.title, author: data.archive)
#set text(font: "Libertinus Serif", lang: data.language, hyphenate: false, bottom-edge: "descender")
#set par(leading: 0.15em)
#set page(paper: "a4", margin: 10mm, footer: text(8pt, data.note))

#let clamp(length, least, most) = calc.max(least, calc.min(length, most))

// Sets a text as large as fits, down to 6 pt. If it still does not fit, it is cut short.
#let fitted(string, size, width, height, ..style) = context {
  let (size, letters) = (size, string.replace("\n", " ").clusters())
  let (kept, words) = (calc.min(letters.len(), 400), string.split())
  let longest = words.sorted(key: word => word.len()).at(-1, default: "")
  let shown(size, kept) = text(size, ..style, letters.slice(0, kept).join() + if kept < letters.len() { "…" })
  while size > 6pt and measure(text(size, ..style, longest)).width > width { size *= 0.92 }
  while kept > 0 and measure(block(width: width, shown(size, kept))).height > height {
    if size > 6pt { size *= 0.92 } else { kept = int(kept * 0.9) }
  }
  block(width: width, height: height, clip: true, align(horizon, shown(size, kept)))
}

// Returns a range of codes that can break only at its dash, and not within a code.
#let unbroken(codes) = {
  let ends = codes.split(" – ")
  if ends.all(code => code.len() < 40) { ends.map(code => code.replace(" ", "\u{a0}")).join("\u{a0}– ") } else { codes }
}

#let barcode(bars, width, height) = {
  // Scanners need ten modules of blank on either side.
  let module = calc.min(0.33mm, width / (bars.sum() + 12))
  box(stack(dir: ltr, ..bars.enumerate().map(((at, modules)) => rect(
    width: modules * module, height: height, stroke: none, fill: if calc.even(at) { black },
  ))))
}

#let draw-label(box-label, width, height) = {
  let (inner-width, head-height, foot-height) = (width - 6mm, clamp(height * 0.11, 4mm, 8mm), clamp(height * 0.2, 10mm, 14mm))
  // Each section's share of the height, its largest size, and its weight.
  let styles = ((2, 10.5pt, "regular"), (3, 14pt, "bold"), (3, 11pt, "regular"), (4, 20pt, "bold"))
  let sections = box-label.sections.zip(styles).filter(((string, _)) => string != none)
  let height-per-share = (height - head-height - foot-height - 5mm) / sections.map(((_, style)) => style.first()).sum(default: 1)
  let caption = (box-label.name, box-label.barcode).dedup().join(" · ")
  let cutting-line = (dash: "dotted", thickness: 0.3pt)
  block(width: width, height: height, inset: (x: 3mm, y: 2mm), stroke: cutting-line, breakable: false, align(
    center,
    stack(
      smallcaps(fitted(data.archive, 11pt, inner-width, head-height)),
      ..sections.map(((string, (shares, size, weight))) => stack(
        line(length: inner-width, stroke: hairline),
        fitted(if shares == 4 { unbroken(string) } else { string }, size, inner-width, shares * height-per-share, weight: weight),
      )),
      1mm,
      barcode(box-label.bars, inner-width, foot-height - 3.5mm),
      fitted(caption, 7.5pt, inner-width, 3.5mm),
    ),
  ))
}

#for sheet in data.sheets {
  let (width, height) = (sheet.width * 1mm, sheet.height * 1mm)
  grid(columns: calc.floor(190 / sheet.width), ..sheet.labels.map(box-label => draw-label(box-label, width, height)))
}
