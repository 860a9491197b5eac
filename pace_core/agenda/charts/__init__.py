"""The geometry of the charts, in percentages of their width. The templates draw it as SVG."""
