# A page is listed once it exists. A part needs a page: take the # off its two lines with the first.
format: jb-book
root: book/welcome
parts:
  - caption: The four steps
    chapters:
      - file: book/01_pod_curve
# - caption: "Step 4: the curve"
#   chapters:
# - caption: Beyond the curve
#   chapters:
# - caption: Your own study
#   chapters:
# - caption: Appendices
#   chapters:
