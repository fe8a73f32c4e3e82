format: jb-book
root: book/welcome
parts:
  - caption: The four steps
    chapters:
      - file: book/01_pod_curve
      - file: book/02_inspection
      - file: book/03_laws
      - file: book/04_designs
  - caption: "Step 4: the curve"
    chapters:
      - file: book/05_box_cox
      - file: book/06_berens
      - file: book/07_checks
      - file: book/08_binomial_berens
      - file: book/09_chaos
      - file: book/10_kriging
      - file: book/11_choosing
  - caption: Beyond the curve
    chapters:
      - file: book/12_sobol
      - file: book/13_perturbed_laws
      - file: book/14_adaptive
      - file: book/15_trust
      - file: book/16_field
  - caption: Your own study
    chapters:
      - file: book/17_measured
      - file: book/18_own_study
      - file: book/19_capstone
  - caption: From simulation to qualification
    chapters:
      - file: book/20_ultrasonic
      - file: book/21_calibration
      - file: book/22_trial
  - caption: Appendices
    chapters:
      - file: book/summary
      - file: book/refresher
      - file: book/glossary
      - file: book/reference
      - file: book/instructor
      - file: book/bibliography
