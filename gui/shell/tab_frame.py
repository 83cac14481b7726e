"""The frame of a tab. Whatever a tab holds, it scrolls rather than push Run off a small screen."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from gui.widgets.basic import column


class _Holder(QWidget):
    def heightForWidth(self, width: int) -> int:
        """A scroll area would otherwise give wrapped text its preferred height, and scroll where all fits."""
        return self.minimumSizeHint().height()


class TabFrame(QScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self._layout, holder = column(), _Holder()
        holder.setLayout(self._layout)
        holder.setProperty("look", "page")
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(holder)

    def hold(self, tab: QWidget) -> None:
        self._layout.addWidget(tab)
