"""Every modal question that the window asks."""

import traceback
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QInputDialog, QMessageBox, QWidget

from engine.core.errors import InputError
from engine.version import PRODUCT


def ask(
    parent: QWidget | None,
    text: str,
    answers: Sequence[str] = ("OK",),
    details: str = "",
    icon: QMessageBox.Icon = QMessageBox.Icon.Question,
) -> str:
    """The first answer is the default, and Escape gives the last."""
    box = QMessageBox(icon, PRODUCT, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDetailedText(details)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    pressed = box.clickedButton()
    return answers[buttons.index(pressed) if pressed in buttons else -1]


def accepted(dialog: QDialog) -> bool:
    """Shows a dialog once. Its fields can be read until the next event, when it is deleted."""
    result = dialog.exec()
    dialog.deleteLater()
    return bool(result)


def ok_or_cancel(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def show_error(parent: QWidget, error: BaseException) -> None:
    if isinstance(error, InputError):
        ask(parent, str(error), icon=QMessageBox.Icon.Warning)
        return
    out_of_memory = isinstance(error, MemoryError)
    cause = "There was not enough memory for that." if out_of_memory else "Something went wrong inside the program."
    text = f"{cause} Your data and settings are still here: save the project, then try again."
    ask(parent, text, details="".join(traceback.format_exception(error)), icon=QMessageBox.Icon.Critical)


def ask_text(parent: QWidget, prompt: str, text: str) -> str | None:
    answer, given = QInputDialog.getText(parent, PRODUCT, prompt, text=text)
    return answer if given else None


def choose_to_open(parent: QWidget, folder: Path, suffixes: Sequence[str], title: str = "Open") -> Path | None:
    patterns = " ".join(f"*{suffix}" for suffix in suffixes)
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), f"Data files ({patterns});;All files (*)")
    return Path(name) if name else None


def choose_to_save(parent: QWidget, title: str, suggestion: Path, kind: str) -> Path | None:
    """The result always has the suggestion's suffix."""
    name, _ = QFileDialog.getSaveFileName(parent, title, str(suggestion), f"{kind} (*{suggestion.suffix})")
    if not name or Path(name).suffix.lower() == suggestion.suffix.lower():
        return Path(name) if name else None
    path = Path(name + suggestion.suffix)
    # The file dialog asked about the name as typed, not about this one.
    question = f'"{path.name}" already exists. Replace it?'
    return path if not path.exists() or ask(parent, question, ("Replace", "Cancel")) == "Replace" else None
