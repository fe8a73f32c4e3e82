format: jb-book
root: book/welcome
parts:
  - caption: The four steps
    chapters:
      - file: book/01_pod_curve
        title: "1. What a POD curve says ★"
      - file: book/02_inspection
        title: "2. Step 1: describe the inspection ★"
      - file: book/03_laws
        title: "3. Step 2: give each input a law ★"
      - file: book/04_designs
        title: "4. Step 3: choose the runs ★"
  - caption: "Step 4: the curve"
    chapters:
      - file: book/05_box_cox
        title: "5. Straightening the data: Box-Cox ★"
      - file: book/06_berens
        title: "6. The Berens method ★"
      - file: book/07_checks
        title: "7. Checking the assumptions ★"
      - file: book/08_binomial_berens
      - file: book/09_chaos
      - file: book/10_kriging
      - file: book/11_choosing
        title: "11. Choosing a method ★"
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
        title: "19. Capstone: qualify an inspection ★"
  - caption: From simulation to qualification
    chapters:
      - file: book/20_ultrasonic
      - file: book/21_calibration
      - file: book/22_trial
      - file: book/23_qualification
  - caption: Appendices
    chapters:
      - file: book/summary
      - file: book/refresher
      - file: book/glossary
      - file: book/reference
      - file: book/instructor
      - file: book/bibliography
