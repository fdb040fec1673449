// Draws the charts that charts.py has measured.
#import "style.typ": *

#let bar-height = 4.4mm

// A row with no label belongs to the one above, and keeps close to it.
#let gaps(rows) = rows.slice(calc.min(1, rows.len())).map(row => if row.label == "" { 0.2mm } else { 1.8mm })

#let labelled(label-width, rows, draw) = text(9pt, grid(
  columns: (label-width, 1fr, auto), column-gutter: 2.5mm, row-gutter: gaps(rows),
  align: (left + horizon, left + horizon, right + horizon),
  ..rows.map(row => (row.label, draw(row), row.text)).flatten(),
))

#let track = box.with(width: 100%, height: bar-height, fill: ground)

#let bars(chart) = labelled(48%, chart.rows, row => track({
  let bar = rect(width: row.size * 100%, height: 100%, fill: rgb(row.colour))
  place(top, dx: row.start * 100%, bar)
  place(top, dx: chart.zero * 100%, line(angle: 90deg, length: bar-height, stroke: 0.5pt + muted))
}))

#let share(part) = grid.cell(fill: rgb(part.fill), text(8pt, fill: rgb(part.ink), part.text))

#let shares(chart) = {
  let has-long-labels = chart.rows.any(row => row.label.len() > 8)
  labelled(if has-long-labels { 48% } else { auto }, chart.rows, row => if row.parts != () {
    grid(
      columns: row.parts.map(part => part.size * 1fr), rows: bar-height + 0.6mm,
      align: center + horizon, stroke: (x: 0.5pt + white), ..row.parts.map(share),
    )
  })
}

// Lines differ in dash too, because reports get printed in black and white.
#let dashes = ("solid", "dashed", "dotted", "dash-dotted", "densely-dashed", "densely-dotted")
#let pen(series, at) = (
  paint: rgb(series.colour), thickness: 1.3pt, dash: dashes.at(calc.rem(at, dashes.len())),
)

#let curve-of(series, at, years, spot) = {
  let spots = years.zip(series.points).map(((year, y)) => if y != none { spot(year.at, y) })
  for (from, to) in spots.zip(spots.slice(1)) {
    if from != none and to != none { place(line(start: from, end: to, stroke: pen(series, at))) }
  }
  for (x, y) in spots.filter(each => each != none) {
    place(dx: x - 0.8mm, dy: y - 0.8mm, circle(radius: 0.8mm, fill: rgb(series.colour)))
  }
}

#let lines(chart) = {
  let (gutter, height) = (16mm, 40mm)
  layout(size => block(width: 100%, height: height + 7mm, inset: (top: 2mm), {
    set text(8.5pt, fill: muted)
    let spot(x, y) = (gutter + x * (size.width - gutter), (1 - y) * height)
    for tick in chart.ticks {
      let (x, y) = spot(0, tick.at)
      place(line(start: (x, y), end: (size.width, y), stroke: 0.5pt + rule))
      place(dy: y - 1mm, box(width: gutter - 2mm, align(right, tick.text)))
    }
    for year in chart.years {
      let (x, y) = spot(year.at, 0)
      place(dx: x - 10mm, dy: y + 2.5mm, box(width: 20mm, align(center, year.text)))
    }
    for (at, series) in chart.series.enumerate() { curve-of(series, at, chart.years, spot) }
  }))
  key(chart.series.enumerate().map(((at, series)) => {
    box(baseline: -0.8mm, line(length: 7mm, stroke: pen(series, at))) + " " + series.name
  }))
}
