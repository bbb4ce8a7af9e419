// A student's paper: the cover, a fresh page for each question, and the formula sheet.

#let margin = (x: 2.1cm, top: 2.4cm, bottom: 2.2cm)
#let part-gap = 0.65cm
#let box-stroke = 0.7pt

#let field(label, value) = (
  pad(bottom: 0.35em, label),
  block(width: 100%, stroke: (bottom: 0.5pt), inset: (x: 0.4em, bottom: 0.35em), {
    if value != "" { fitted(text(12pt, value)) }
  }),
)

#let points-table(data) = {
  set par(justify: false)
  table(
    columns: (auto, 1fr, auto, 2.4cm),
    align: (center + horizon, left + horizon, right + horizon, center + horizon),
    inset: (x: 0.8em, y: if data.questions.len() > 8 { 0.4em } else { 0.7em }),
    stroke: (x, y) => (top: hairline, left: if x == 3 { hairline }),
    table.hline(stroke: 0.8pt),
    table.header[*Question*][*Topic*][*Points*][*Score*],
    table.hline(stroke: 0.5pt),
    ..for (index, question) in data.questions.enumerate() {
      (str(index + 1), question.title, amount(question.points), [])
    },
    table.hline(stroke: 0.5pt),
    [], [*Total*], strong(amount(total(data))), [],
    table.hline(stroke: 0.8pt),
  )
}

#let cover(data) = {
  align(center, {
    set par(justify: false)
    block(text(14pt, data.course))
    block(above: 1.3em, below: 1.5em, text(24pt, strong(data.title)))
    let duration = if data.duration == "" { "" } else { "Time allowed: " + data.duration }
    block(joined(data.date, duration, points-text(total(data))))
    block(above: 1.3em, stroke: box-stroke, inset: (x: 1em, y: 0.65em), {
      text(12pt)[Version *#data.version*]
    })
  })
  v(0.5cm)
  grid(
    columns: (auto, 1fr),
    rows: 1.05cm,
    column-gutter: 1em,
    align: bottom,
    ..field([Name], data.name),
    ..field([Student ID], data.id),
  )
  v(0.7cm)
  heading[Instructions]
  data.instructions
  parbreak()
  context [
    This paper has #counter(page).final().first() pages. Check that you have them all.
  ]
  v(0.7cm)
  block(breakable: data.questions.len() > 20, points-table(data))
}

#let labelled(space, width, body) = grid(
  columns: (auto, width),
  align: horizon,
  pad(right: 0.6em, if space.label == none { text(fill: grey)[Answer] } else { space.label }),
  body,
)

#let answer-box(space, width, height) = {
  let inside = place(right + horizon, dx: -0.3em, space.unit)
  labelled(space, width, rect(width: 100%, height: height, stroke: box-stroke, inside))
}

#let matrix-box(space) = {
  let cells = grid(
    columns: (1fr,) * space.columns,
    rows: (1.35cm,) * space.rows,
    stroke: (x, y) => (left: if x > 0 { hairline }, top: if y > 0 { hairline }),
    ..([],) * (space.rows * space.columns),
  )
  labelled(space, if space.columns == 1 { 9cm } else { 1fr }, block(stroke: box-stroke, cells))
}

#let tick-boxes(options) = layout(room => {
  let items = options.map(option => grid(
    columns: 2,
    column-gutter: 0.6em,
    align: left + horizon,
    square(size: 0.45cm, stroke: box-stroke),
    option,
  ))
  let one-line = stack(dir: ltr, spacing: 2em, ..items)
  let widths = items.map(item => measure(item).width + 2em.to-absolute())
  if widths.sum(default: 0pt) <= room.width { one-line } else {
    align(left, stack(spacing: 0.7em, ..items))
  }
})

#let answer-space(space) = {
  if space.kind == "lines" {
    let rule = block(width: 100%, height: 0.85cm, spacing: 0pt, stroke: (bottom: hairline))
    return pad(left: part-indent, rule * space.count)
  }
  block(width: 100%, breakable: false, spacing: 0pt, if space.kind == "sketch" {
    let axes = bytes(space.svg)
    layout(room => {
      let natural = measure(image(axes, format: "svg"))
      let width = calc.min(room.width, natural.width * (18cm / natural.height))
      align(center, image(axes, format: "svg", width: width))
    })
  } else {
    set par(justify: false)
    pad(left: part-indent, align(right, {
      if space.kind == "number" { answer-box(space, 5.5cm, 1.15cm) }
      if space.kind == "expression" { answer-box(space, 1fr, 1.6cm) }
      if space.kind == "matrix" { matrix-box(space) }
      if space.kind == "choice" { tick-boxes(space.options) }
    }))
  })
}

// With `grow`, the working space takes its share of what is left of the page.
#let part-body(index, part, grow: false) = {
  v(part-gap)
  part-prompt(index, part)
  v(0.3cm + part.working * 1cm)
  if grow and part.working > 0 { v(part.working * 1fr) }
  answer-space(part.space)
}

// The parts that start a new page, if each page takes as many as fit below `limit`.
#let page-starts(opening, heights, limit) = {
  let (starts, used) = ((), opening)
  for (index, height) in heights.enumerate() {
    if used + height > limit {
      starts.push(index)
      used = 0pt
    }
    used += height
  }
  starts
}

// The fewest pages, filled as evenly as they can be, with the statement's page not left bare.
#let even-page-starts(opening, heights, room) = {
  let fullest = page-starts(opening, heights, room)
  range(10, 21)
    .map(twentieths => page-starts(opening, heights, room * (twentieths / 20)))
    .find(starts => starts.len() == fullest.len() and (0 in starts) == (0 in fullest))
}

// Pages are filled by hand, so that a part is never split and spare room becomes working space.
#let question-pages(number, question) = context {
  let height-of(body) = measure(block(width: page.width - 2 * margin.x, body)).height
  let statement = block(width: 100%, below: 0pt, question.statement)
  let opening = question-heading(number, question) + statement
  let continued = block(below: 0pt, text(fill: grey, emph[Question #number, continued]))
  let room = page.height - margin.top - margin.bottom - height-of(continued) - 1mm
  let parts = question.parts.enumerate()
  let heights = parts.map(((index, part)) => height-of(part-body(index, part)))
  let starts = even-page-starts(height-of(opening), heights, room)
  opening
  for (index, part) in parts {
    if index in starts { pagebreak() + continued }
    part-body(index, part, grow: true)
  }
}

#let formula-pages(sheet) = {
  block(width: 100%, stroke: (bottom: 0.6pt), inset: (bottom: 0.55em), text(13pt)[*Formula sheet*])
  set text(9.5pt)
  set par(justify: false)
  show heading: set text(10pt)
  columns(2, gutter: 0.9cm, sheet)
}

#let paper(data) = {
  set document(title: data.title + ", version " + data.version)
  show: house-style
  set page(paper: data.paper-size, margin: margin, footer: footer(data))
  cover(data)
  set page(header: running-line(joined(data.course, data.title, data.name), []))
  for (index, question) in data.questions.enumerate() {
    pagebreak(weak: true)
    question-pages(index + 1, question)
  }
  if data.formula-sheet != none {
    pagebreak(weak: true)
    formula-pages(data.formula-sheet)
  }
  // An even page count lets papers follow each other on a double-sided printer.
  [#metadata(none) <last>]
  context if calc.odd(locate(<last>).page()) {
    pagebreak()
    align(center, text(fill: grey, emph[Extra working space. Say which question it belongs to.]))
  }
}
