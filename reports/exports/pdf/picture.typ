// One chart as a picture, for a Word file.
#import "style.typ": *
#import "charts.typ": bars

#let chart = json(bytes(sys.inputs.data))

#set page(width: 170mm, height: auto, margin: 1mm)
#set text(font: "Libertinus Serif", fill: ink, number-width: "tabular")
#bars(chart)
