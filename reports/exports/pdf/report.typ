// Lays out the blocks that document.py describes. Their strings are shown, never evaluated.
#import "style.typ": *
#import "charts.typ": bars, lines, shares

#let data = json(bytes(sys.inputs.data))

#set document(title: data.title)
#set text(10.5pt, font: "Libertinus Serif", lang: data.language, fill: ink, number-width: "tabular")
#set table(stroke: (x: none, y: 0.4pt + rule))
#set par(leading: 0.5em, spacing: 0.9em)
#set page(
  "a4",
  margin: (left: 22mm, right: 14mm, top: 16mm, bottom: 21mm),
  footer: context {
    let numbered = data.page
      .replace("{number}", str(here().page()))
      .replace("{count}", str(counter(page).final().first()))
    set text(8pt, fill: muted)
    grid(
      columns: (1fr, 30mm), align: (left, right), inset: (top: 1.5mm), stroke: (top: 0.5pt + rule),
      data.footer, numbered,
    )
  },
)
#show heading.where(level: 1): set text(18pt, fill: navy)
#show heading.where(level: 1): set block(above: 3mm, below: 4mm)
#show heading.where(level: 2): set text(12.5pt, fill: navy)
#show heading.where(level: 2): set block(above: 0mm, below: 2.5mm)
// A word too long for its column is broken, not drawn over the next one.
#let long-word = regex("[^\\s-]{26,}")
#let wrapped(words) = if not words.contains(long-word) { words } else {
  show long-word: word => word.text.clusters().join(box())
  words
}

#let paragraph(it) = par(text(if it.large { 12pt } else { 1em }, it.text))

#let hint(it) = par(text(9pt, fill: muted, it.text))

#let notices(it) = if it.texts != () {
  block(
    width: 100%, fill: caution, stroke: (left: 2pt + caution-edge), inset: 2.8mm,
    text(9.5pt, it.texts.map(par).join()),
  )
}

#let facts(it) = text(9.5pt, table(
  columns: (it.width * 1mm, 1fr), inset: (left: 0mm, right: 2mm, y: 1.4mm),
  ..it.pairs.map(((name, value)) => (text(fill: muted, name), wrapped(value))).flatten(),
))

#let figures(it) = grid(
  columns: it.pairs.map(_ => 1fr), column-gutter: 2mm, fill: ground, inset: 3mm,
  ..it.pairs.map(((name, value)) => {
    let size = if value.clusters().len() > 14 { 11pt } else { 16pt }
    stack(spacing: 2.5mm, text(8.5pt, fill: muted, name), text(size, fill: navy, strong(value)))
  }),
)

#let table-cell(it, side) = if type(it) == str { wrapped(it) } else {
  let words = if it.strong { strong(wrapped(it.text)) } else { wrapped(it.text) }
  if it.mark == none { words }
  else if side == "left" { badge(it.mark) + h(1.2mm) + words }
  else { words + h(1.2mm) + badge(it.mark) }
  if it.under != "" { linebreak() + text(7.5pt, fill: muted, it.under) }
}

#let table-row(row, sides) = if row.len() > 1 { row.zip(sides).map(pair => table-cell(..pair)) } else {
  table.header(level: 2, table.cell(colspan: sides.len(), fill: ground, strong(row.first())))
}

#let table-of(it) = text(9pt, {
  set par(leading: 0.4em)
  set table.cell(breakable: false)
  let sides = it.columns.map(column => column.align)
  table(
    columns: it.columns.map(c => if "width" in c { c.width * 1mm } else { c.share * 1fr }),
    align: sides.map(side => (left: left, right: right).at(side)),
    // Text that follows a column of numbers needs a gap.
    inset: (x, _) => {
      let follows-numbers = x > 0 and sides.slice(x - 1, x + 1) == ("right", "left")
      (left: if follows-numbers { 2.8mm } else { 1.1mm }, right: 1.1mm, y: 1.4mm)
    },
    fill: (_, y) => if y == 0 { navy },
    table.header(..it.columns.map(column => text(8.5pt, fill: white, strong(column.title)))),
    ..it.rows.map(row => table-row(row, sides)).flatten(),
  )
})

#let legend(it) = key(
  it.marks.map(mark => badge(mark) + " " + mark.name)
    + it.signs.pairs().map(((sign, name)) => strong(sign) + " " + name),
)

#let kinds = (
  paragraph: paragraph, notices: notices, facts: facts, figures: figures, table: table-of,
  hint: hint, legend: legend, bars: bars, shares: shares, lines: lines,
)

#let draw(it) = if it.kind != "section" { kinds.at(it.kind)(it) } else {
  block(breakable: not it.whole, above: 7mm, width: 100%, {
    heading(level: 2, it.title)
    if it.hint != "" { block(sticky: true, below: 3mm, text(9pt, fill: muted, it.hint)) }
    it.blocks.map(draw).join()
  })
}

#let report = {
  text(10pt, fill: muted, data.kicker)
  heading(level: 1, wrapped(data.title))
  block(width: 100%, inset: (bottom: 3mm), stroke: (bottom: 1.2pt + navy), data.lead)
  data.blocks.map(draw).join()
}

#if not data.one-page { report } else {
  layout(page => {
    let widened(zoom) = block(width: page.width / zoom, report)
    let zoom = (1, 0.95, 0.9, 0.85, 0.8, 0.75).find(zoom => (
      measure(widened(zoom)).height * zoom <= page.height
    ))
    if zoom == none { report } else { scale(zoom * 100%, reflow: true, widened(zoom)) }
  })
}
