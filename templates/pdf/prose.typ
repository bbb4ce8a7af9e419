// The house style, and the functions that converted Markdown calls.

#let grey = luma(85)
#let hairline = 0.4pt + luma(140)
#let wash = luma(241)

#let house-style(body) = {
  set text(font: ("New Computer Modern", "Libertinus Serif"), size: 11pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.62em, spacing: 0.95em)
  set list(indent: 0.4em, spacing: 0.8em)
  set enum(indent: 0.4em, spacing: 0.8em)
  set math.mat(column-gap: 0.9em, row-gap: 0.4em)
  set math.cases(gap: 0.4em)
  show math.equation: set text(font: "New Computer Modern Math")
  show regex("\\w+(·\\w+)+(/\\w+)*"): unit => box({
    show "·": set text(font: "Libertinus Serif")  // a narrower dot, as in N·m
    unit
  })
  show heading: set text(size: 11pt)
  show heading: set block(above: 1.4em, below: 0.8em)
  body
}

// Shrinks what is too wide for its place.
#let shrunk(body, width) = {
  let natural = measure(body).width
  if natural <= width { return body }
  scale(width / natural * 100%, reflow: true, box(width: natural + 0.1pt, body))
}

#let fitted(body) = layout(room => shrunk(body, room.width))

#let boxed(formula) = box(stroke: 0.5pt, inset: (x: 0.3em), outset: (y: 0.3em), {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  math.equation(math.display(formula.body))
})

#let displayed(formula, breakable: false) = block(width: 100%, breakable: false, spacing: 1.1em, layout(room => {
  set align(center)
  let whole = math.equation(block: true, formula.body)
  if breakable and measure(whole).width > 1.1 * room.width {
    set par(justify: false, leading: 0.9em)
    math.equation(math.display(formula.body))
  } else {
    shrunk(whole, room.width)
  }
}))

#let drawing(svg, caption) = block(width: 100%, breakable: false, spacing: 1.2em, layout(room => {
  set align(center)
  let natural = measure(image(bytes(svg), format: "svg"))
  let factor = calc.min(1, room.width / natural.width, 13.5cm / natural.height)
  image(bytes(svg), format: "svg", width: factor * natural.width)
  if caption != [] {
    set par(justify: false)
    block(above: 0.6em, text(0.9em, caption))
  }
}))

// Lines that make room for their formulas.
#let tall(body) = {
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  body
}

// The same, with fractions at full size.
#let roomy(body) = {
  set par(justify: false)
  show math.equation.where(block: false): math.display
  tall(body)
}

#let ruled-table(alignments, head, cells, wraps: false) = {
  let body = roomy(table(
    columns: alignments.len(),
    align: alignments.map(side => side + horizon),
    stroke: none,
    inset: (x: 0.75em, y: 0.42em),
    table.hline(stroke: 0.8pt),
    ..if head != () { (table.header(..head), table.hline(stroke: 0.4pt)) },
    ..cells,
    table.hline(stroke: 0.8pt),
  ))
  let is-long = cells.len() > 12 * alignments.len()
  block(width: 100%, breakable: is-long, spacing: 1.2em, layout(room => {
    // Shrinking makes one piece of a table, so a table longer than a page has to wrap instead.
    let may-wrap = wraps or measure(body).height > 20cm
    align(center, if may-wrap { body } else { shrunk(body, room.width) })
  }))
}

// What the three documents of an exam share.

#let amount(points) = str(calc.round(points, digits: 2))
#let points-text(points) = amount(points) + if points == 1 { " point" } else { " points" }
#let letter(index) = numbering("(a)", index + 1)
#let joined(..items) = items.pos().filter(item => item != "").join([ #h(0.2em)·#h(0.2em) ])
#let total(data) = data.questions.map(question => question.points).sum(default: 0)
#let part-indent = 2em

#let running-line(left-text, right-text) = {
  set text(9pt, fill: grey)
  set par(justify: false)
  grid(columns: (1fr, auto), column-gutter: 2em, fitted(left-text), right-text)
}

#let footer(data) = context running-line(
  joined([Version #strong(data.version)], data.id),
  [Page #here().page() of #counter(page).final().first()],
)

#let question-heading(number, question) = block(sticky: true, below: 1em, {
  set par(justify: false)
  grid(
    columns: (1fr, auto),
    column-gutter: 1.5em,
    align: bottom,
    inset: (bottom: 0.55em),
    text(13pt)[*Question #number* #h(0.6em) #question.title],
    points-text(question.points),
    grid.hline(stroke: 0.6pt),
  )
})

// The letter and the points are placed, so that they share the prompt's first line.
// A part with no prompt is the whole of its question, and needs neither.
#let part-prompt(index, part) = if part.prompt != none {
  block(width: 100%, sticky: true, spacing: 0pt, {
    place(top + left, strong(letter(index)))
    place(top + right, text(fill: grey)[[#points-text(part.points)]])
    set par(justify: false)
    pad(left: part-indent, right: 6.2em, part.prompt)
  })
}
