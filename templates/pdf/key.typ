// The markers' key: one page, in the largest type that fits.

#let key-margin = (x: 1.4cm, top: 1.4cm, bottom: 1.8cm)
// Type sizes, and whether a part's mistakes run on in one paragraph, from the roomiest down.
#let legible-styles = ((10pt, false), (8.5pt, false), (7.5pt, false), (7.5pt, true), (6.5pt, true))

#let run-on-slips(part) = {
  let items = part.mistakes.map(mistake => [
    #box[#strong[#amount(mistake.points):] #tall(mistake.answer)] #text(fill: grey, mistake.description)
  ])
  if part.follow-through != none { items.push([_Follow-through:_ #part.follow-through]) }
  items.join(h(0.8em, weak: true))
}

#let slips(part) = {
  let rows = for mistake in part.mistakes {
    (strong(amount(mistake.points)), [#tall(mistake.answer) #h(0.5em) #text(fill: grey, mistake.description)])
  }
  if part.follow-through != none {
    rows += (grid.cell(colspan: 2)[_Follow-through:_ #part.follow-through],)
  }
  if rows != none { grid(columns: (2.9em, 1fr), row-gutter: 0.75em, ..rows) }
}

#let key-rows(number, question, compact) = {
  let title = [*#number* #h(0.8em) *#question.title* #h(1fr) #points-text(question.points)]
  // As a header of the second level, a title is never the last row of a page.
  (table.header(level: 2, table.cell(colspan: 5, fill: wash, title)),)
  for (index, part) in question.parts.enumerate() {
    let mistakes = if compact { run-on-slips(part) } else { slips(part) }
    let cells = (letter(index), roomy(part.answer), part.accepted, amount(part.points), mistakes)
    cells.map(cell => table.cell(breakable: false, cell))
  }
}

#let key-body(data, size, compact) = {
  set par(justify: false)
  block(below: 0.9em, grid(
    columns: (1fr, auto),
    column-gutter: 1.5em,
    row-gutter: 0.7em,
    align: (left + bottom, right + bottom),
    text(14pt)[*Marking key:* #data.title],
    text(14pt)[Version *#data.version*],
    text(9pt, joined(data.course, data.name, data.id)),
    text(9pt)[#joined(points-text(total(data)), [For markers only])],
  ))
  set text(size)
  show regex("\\w+/\\w+"): box
  table(
    columns: (auto, 3.2fr, 2.3fr, auto, if compact { 7.5fr } else { 4.8fr }),
    align: (left, left, left, right, left),
    stroke: (x, y) => (top: hairline, left: if x == 4 { hairline }),
    inset: (x: 0.55em, y: if compact { 0.4em } else { 0.55em }),
    table.hline(stroke: 0.8pt),
    table.header([], [*Answer*], [*Accept*], [*Points*], [*Credit for known mistakes*]),
    ..for (index, question) in data.questions.enumerate() { key-rows(index + 1, question, compact) },
    table.hline(stroke: 0.8pt),
  )
}

#let key(data) = {
  set document(title: "Marking key: " + data.title + ", version " + data.version)
  show: house-style
  set page(paper: data.paper-size, margin: key-margin, footer: footer(data))
  context {
    let width = page.width - 2 * key-margin.x
    let room = page.height - key-margin.top - key-margin.bottom - 1mm
    let fits(style) = measure(block(width: width, key-body(data, ..style))).height <= room
    let style = legible-styles.find(fits)
    key-body(data, ..if style == none { (8.5pt, false) } else { style })
  }
}
