"""The course as the release's `mapod course` copied it, under today's package."""

import ast
import json
import re
import shlex
import shutil

import pytest

import released
from book_pages import PAGES
from mapod_teach.course.pages import run_page

# Between them: explorers, quizzes, figures that use private members, files, and the command.
USUAL = ["09_chaos", "17_measured", "18_own_study"]
OTHERS = """welcome 01_pod_curve 02_inspection 03_laws 04_designs 05_box_cox 06_berens 07_checks
08_binomial_berens 10_kriging 11_choosing 12_sobol 13_perturbed_laws 14_adaptive 15_trust 16_field
19_capstone summary refresher glossary bibliography instructor reference""".split()  # noqa: SIM905

pytestmark = pytest.mark.xdist_group("release course")


def pytest_generate_tests(metafunc):
    if "notebook" in metafunc.fixturenames:
        everything = metafunc.config.getoption("--all-notebooks")
        metafunc.parametrize("notebook", USUAL + OTHERS if everything else USUAL)


@pytest.fixture(scope="module")
def pristine(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("copied")
    released.python(release, "-m", "mapod_teach", "course", "course", cwd=folder)
    return folder / "course"


@pytest.fixture
def copy(pristine, tmp_path):
    return shutil.copytree(pristine, tmp_path / "my course")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_old_notebook_runs_to_its_end(copy, notebook):
    """Its checks of its own text may disagree: in a copy they are notices, and not faults."""
    page = run_page(copy / "book" / f"{notebook}.ipynb")
    assert not page.faults, "\n".join(f"Cell {cell}: {fault}" for cell, fault in page.faults)


def used_names(source):
    """The imports in this code, and each `module.name` that it takes from what they import."""
    nodes, imported = list(ast.walk(ast.parse(source))), set()
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            statement = ast.unparse(node)
            if re.match(r"(from|import) (mapod_teach|figures)\b", statement):
                imported |= {alias.asname or alias.name for alias in node.names}
                yield statement
    stores = (n for n in nodes if isinstance(getattr(n, "ctx", None), ast.Store))
    imported -= {node.id for node in stores if isinstance(node, ast.Name)}
    imported -= {node.arg for node in nodes if isinstance(node, ast.arg)}
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in imported:
            yield ast.unparse(node)


def test_every_import_of_every_old_page_and_figure_resolves(copy):
    book, lines = copy / "book", []
    for path in book.glob("figures/*.py"):
        lines += [f"import figures.{path.stem}", *used_names(path.read_text("utf-8"))]
    for path in book.glob("*.ipynb"):
        cells = json.loads(path.read_bytes())["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        lines += used_names("\n".join(code))
    assert len(set(lines)) > 300
    (book / "imports.py").write_text("\n".join([*lines, "print('resolved')"]), "utf-8")
    assert released.python(released.ROOT, "imports.py", cwd=book).strip() == "resolved"


def test_the_released_pages_keep_their_addresses(pristine):
    listed = re.findall(r"book/(\w+)", (pristine / "_toc.yml").read_text("utf-8"))
    assert sorted(listed) == sorted(USUAL + OTHERS)
    assert set(listed) <= set(PAGES)
    assert all((released.ROOT / "book" / f"{name}.md").exists() for name in listed)


def test_an_old_copy_is_left_alone_and_still_builds_after_the_package_has_grown(copy):
    # The reference alone: it asserts that it lists every name. Here it lacks one for certain.
    (copy / "_toc.yml").write_text("format: jb-book\nroot: book/reference\n")
    for name, old, new in [
        ("_config.yml", "nitpicky: true", "suppress_warnings: [myst.xref_missing]"),
        ("book/figures/reference.py", " runs_needed", ""),
    ]:
        (copy / name).write_text((copy / name).read_text("utf-8").replace(old, new), "utf-8")
    (copy / "book/06_berens.ipynb").unlink()
    before = contents(copy)

    command = ["-m", "mapod_teach", "course", copy.name, "--build"]
    output = released.python(released.ROOT, *command, cwd=copy.parent)
    offer = re.search(r"^  (mapod .*)", output, re.MULTILINE)[1]
    assert shlex.split(offer) == ["mapod", "course", "my course-new", "--build"]
    assert "Cell 2: A statement of this page no longer matches" in output
    page = (copy / "_build/html/book/reference.html").read_text("utf-8")
    assert "from another release" in page and "own_a90_95" in page and "Traceback" not in page
    after = contents(copy)
    assert {p: after[p] for p in after if not {"_build", "__pycache__"} & set(p.parts)} == before
