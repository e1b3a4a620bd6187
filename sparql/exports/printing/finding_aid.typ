// The printed finding aid. finding_aid.py supplies the data and the translated words. Strings are shown, never evaluated.

#let data = json(bytes(sys.inputs.data))
#let (front, preface, words) = (data.front, data.preface, data.words)
#let grey = luma(90)
#let hairline = 0.4pt + luma(120)

#set document(title: front.title, author: front.archive)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: data.language, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.55em)
#set page(paper: "a4", margin: (x: 27mm, top: 29mm, bottom: 26mm))

#let shortened(string, most) = {
  let letters = string.replace("\n", " ").clusters()
  if letters.len() > most { letters.slice(0, most - 1).join() + "…" } else { letters.join() }
}

// Compiling these patterns again for each text would double the time. Typst caches the results of a function.
#let long-word(most) = regex("[^\\s/-]{" + str(most) + ",}")
#let empty-line = regex("\n\\s*\n")

// Returns the string, with a possible break after each letter of a word that is too wide for its column.
#let allow-breaks(string, most: 45) = if string.len() <= most { string } else {
  string.replace(long-word(most), found => found.text.clusters().join("\u{200b}"))
}

// Sets a long text, with `lead` before its first line.
// An empty line ends a paragraph, and a line that starts with "- " is an item of a list.
#let prose(string, lead: none, gap: 0.55em) = {
  let paragraphs = allow-breaks(string).split(empty-line)
  for (p, paragraph) in paragraphs.enumerate() {
    for (l, line) in paragraph.split("\n").enumerate() {
      let (start, is-item) = (if p + l == 0 { lead }, line.starts-with("- "))
      if l == 0 and p > 0 { v(gap, weak: true) }
      if is-item {
        if start != none { par(start) }
        par(hanging-indent: 0.9em, box(width: 0.9em, "–") + line.slice(2))
      } else { par(start + line) }
    }
  }
}

// True if the texts are certainly short enough to be kept on one page.
#let fits(texts, most) = {
  let whole = texts.flatten().map(str).sum(default: "")
  whole.len() + 40 * whole.matches("\n").len() < most
}

// Sets labels and their values in two columns.
#let overview-table(rows) = grid(
  columns: (38mm, 1fr), column-gutter: 4mm, row-gutter: 0.8em,
  ..rows.map(((name, value)) => (emph(allow-breaks(name, most: 24)), prose(value))).flatten(),
)

#show heading: set text(weight: "bold", size: 10.5pt)
#show heading: set block(above: 1.7em, below: 1em)
#show heading.where(level: 2): set text(size: 13pt)
#show heading.where(level: 3): set text(size: 11.5pt)

#let part-heading(title, ..settings) = {
  show heading: set text(size: 19pt, weight: "regular")
  heading(title, ..settings)
  v(8mm, weak: true)
}
#let part(title, ..settings) = pagebreak(weak: true) + part-heading(title, ..settings)

// Title page

#align(center, {
  set par(spacing: 0.9em)
  par(text(16pt, tracking: 0.04em, smallcaps(front.archive)))
  for name in front.above { par(text(12pt, name)) }
  v(2fr)
  par(text(12pt, tracking: 0.25em, upper(words.finding_aid)))
  v(5mm)
  line(length: 35mm, stroke: hairline)
  v(7mm)
  text(if front.title.len() > 200 { 14pt } else { 26pt }, pad(x: 10mm, par(allow-breaks(front.title, most: 32))))
  v(3mm)
  for subtitle in front.subtitles { par(text(15pt, style: "italic", subtitle)) }
  v(4mm)
  par(text(15pt, weight: "bold", front.code))
  par(text(13pt, front.dates))
  v(1fr)
  par(text(13pt, front.volume))
  v(2fr)
  for credit in front.compiled { par(text(12pt, credit)) }
  v(1fr)
  par(front.as_of)
  par(strong(front.audience))
})

// Returns the title of the set of volumes, main class or part with which the page begins.
// It is empty on the first page of a part, which shows that title anyway.
#let running-title() = {
  let page = here().page()
  let next-part = query(heading.where(level: 1).after(here())).at(0, default: none)
  let earlier = query(heading.where(level: 1).or(heading.where(level: 2, outlined: true)).before(here()))
  let next-class = query(heading.where(level: 2, outlined: true).after(here())).at(0, default: none)
  let starts-page(title) = title != none and title.location().page() == page and title.location().position().y < 36mm
  let set-title = query(selector(<set-title>).before(here())).at(-1, default: (value: "")).value
  if set-title != "" { return shortened(set-title, 36) + " (" + words.continued + ")" }
  if starts-page(next-part) or earlier == () { return "" }
  if starts-page(next-class) { next-class.body.text } else { earlier.last().body.text }
}

#set page(
  numbering: "I",
  header: block(width: 100%, inset: (bottom: 1.8mm), stroke: (bottom: hairline), text(8.5pt, fill: grey, {
    shortened((front.code, front.title).filter(string => string != "").dedup().join(" · "), 65)
    h(1fr)
    context shortened(running-title(), 50)
  })),
  footer: grid(
    columns: (1fr, auto), column-gutter: 5mm, align: bottom,
    text(8pt, fill: grey, (shortened(front.archive, 70), front.audience).filter(string => string not in ("", none)).join(" · ")),
    context counter(page).display(),
  ),
)

// How to cite, and the preface

#part(words.how_to_cite)
#{
  set par(spacing: 1.2em)
  par(data.how_to_cite.first())
  pad(left: 10mm, strong(prose(data.how_to_cite.last())))
  par(words.numbers_note)
  v(1fr)
  set text(9.5pt)
  if front.address != () { par((front.archive, ..front.address).join("\n")) }
}

#if preface != none {
  part(preface.title)
  overview-table(preface.overview)
  if preface.usual != () {
    block(above: 1.8em, below: 1em, sticky: true, words.usual)
    overview-table(preface.usual)
  }
  for (title, body) in preface.sections {
    if title == "" { v(2em) } else { heading(level: 2, outlined: false, bookmarked: true, title) }
    set text(11pt, hyphenate: true)
    set par(justify: true, leading: 0.62em, spacing: 0.62em)
    prose(body, gap: 1.15em)
  }
}

// Contents

#part(words.contents, outlined: false, bookmarked: true)
#{
  show outline.entry.where(level: 1): set block(above: 1.1em)
  show outline.entry.where(level: 1): set text(weight: "bold")
  set outline.entry(fill: text(weight: "regular", repeat(".", gap: 0.3em)))
  outline(title: none, depth: 6, indent: 5mm)
}

// The units

#set page(numbering: "1")
#counter(page).update(1)

#let details(line) = if line.long != () or line.short != () {
  let lead(name) = if name != "" { emph(if name.len() < 25 { name.replace(" ", "\u{a0}") } else { allow-breaks(name) } + ":\u{a0}") }
  set text(9.3pt)
  set par(spacing: 0.65em)
  for (name, value) in line.long { prose(value, lead: lead(name), gap: 0.85em) }
  if line.short != () {
    par(line.short.map(((name, value)) => lead(name) + allow-breaks(value)).join("\u{a0}· "))
  }
}

#let entries = data.lines.filter(line => line.kind == "entry")
// Returns a width that fits nearly all of the texts, so that one long text does not narrow every title.
#let column-width(texts, per-letter, least, most) = {
  let lengths = texts.map(string => string.clusters().len()).sorted()
  calc.clamp(lengths.at(calc.floor(lengths.len() * 0.97), default: 0) * per-letter, least, most) * 1mm
}
#let code-width = column-width(entries.map(line => line.code), 1.95, 12, 44)
#let dates-width = column-width(entries.map(line => line.dates), 1.8, 17, 29)

// `set-title` is the title of a set of volumes that begins here, empty where a set ends, and otherwise none.
#let entry(line, set-title) = {
  let title = allow-breaks(line.title, most: 36)
  let is-short = fits((line.title, line.long, line.short), 900)
  block(above: if line.depth == 0 { 1.35em } else { 0.95em }, breakable: not is-short, sticky: line.kind == "set", {
    if set-title != none [#metadata(set-title)<set-title>]
    if line.kind == "entry" {
      place(dx: -14mm, dy: 0.15em, box(width: 10.5mm, align(right, text(7.5pt, fill: grey, str(line.number)))))
    }
    grid(
      columns: (code-width + 3mm + calc.min(line.depth, 5) * 4mm, 1fr, dates-width + 3mm),
      grid.cell(
        inset: (right: 3mm + calc.min(line.depth, 5) * 4mm),
        text(9.8pt, weight: "bold", allow-breaks(line.code, most: int(code-width / 1.95mm) + 2)),
      ),
      {
        par(if line.stub { emph(title) } else if line.kind == "set" { text(weight: "semibold", title) } else { title })
        details(line)
      },
      grid.cell(align: right, inset: (left: 3mm), text(9.8pt, allow-breaks(line.dates, most: 20))),
    )
  })
}

#if data.lines != () { part(words.units) }
#for (at, line) in data.lines.enumerate() {
  if line.kind == "heading" {
    set heading(numbering: (..) => line.code) if line.code != ""
    heading(level: calc.min(line.depth + 1, 7), allow-breaks(line.title))
    if line.dates != "" or line.long != () or line.short != () {
      block(below: 1.2em, {
        if line.dates != "" { par(text(9.8pt, line.dates)) }
        details(line)
      })
    }
  } else if line.kind == "resumed" {
    block(above: 2em, sticky: true, if line.depth == 0 { text(13pt, strong(words.unclassified)) } else {
      strong(line.title) + emph(" (" + words.continued + ")")
    })
  } else {
    let next = data.lines.at(at + 1, default: (kind: "heading"))
    let set-continues = next.kind in ("entry", "set") and next.depth > 0
    entry(line, if line.depth == 0 and set-continues { line.title } else if line.depth > 0 and not set-continues { "" })
  }
}

// Indexes and concordances. Short ones share a page.

#let appendix(title, rows, is-first, column-count, note: none, body) = if rows.len() > 24 or not fits(rows, 1500) {
  part(title)
  note
  columns(column-count, gutter: 11mm, body(rows))
  pagebreak(weak: true)
} else {
  if is-first { pagebreak(weak: true) }
  let size = calc.max(calc.ceil(rows.len() / column-count), 4)
  block(breakable: false, above: 16mm, {
    part-heading(title)
    note
    grid(columns: (1fr,) * column-count, column-gutter: 11mm, ..rows.chunks(size).map(body))
  })
}

#set text(9.8pt)
#for (at, (title, rows)) in data.indexes.enumerate() {
  let note = block(below: 1.6em, text(9.3pt, emph(words.index_note)))
  appendix(title, rows, at == 0, 2, note: note, chunk => for (letter, depth, term, numbers) in chunk {
    if letter != "" { block(above: 1.3em, below: 0.7em, sticky: true, text(11.5pt, strong(letter))) }
    par(hanging-indent: 6mm, "–\u{2002}" * depth + allow-breaks(term) + "\u{2002}" + text(fill: grey, numbers))
  })
}

#set text(9.3pt)
#for (at, (title, headings, rows)) in data.tables.enumerate() {
  let codes = headings.len() - 1
  let widths = range(codes).map(at => column-width(rows.map(row => row.at(at)), 1.7, 19, 65))
  let column-count = calc.clamp(calc.floor(167mm / (widths.sum() + 2mm * codes + 23mm)), 1, 3)
  appendix(title, rows, at + data.indexes.len() == 0, column-count, chunk => grid(
    columns: (..widths.map(width => width / 1mm * 1fr), 12mm),
    align: (..(left,) * codes, right), inset: (x, _) => (y: 0.85mm, right: if x < codes { 2mm } else { 0mm }),
    fill: (_, y) => if y > 0 and calc.even(y) { luma(243) },
    grid.header(..headings.map(name => text(8.5pt, strong(name))), grid.hline(stroke: hairline)),
    ..chunk.map(row => (
      ..row.slice(0, codes).map(code => allow-breaks(code, most: 24)),
      if row.last() > 0 { text(fill: grey, str(row.last())) },
    )).flatten(),
  ))
}
