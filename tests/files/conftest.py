import io

import openpyxl
import pytest


@pytest.fixture(scope="session")
def workbook():
    """Make the bytes of an xlsx file from sheets given as lists of rows."""

    def make(edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(list(row))
        if edit:
            edit(book)
        book.save(file := io.BytesIO())
        return file.getvalue()

    return make
