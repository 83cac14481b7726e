"""The light and dark looks."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from engine.core.chart import INK, PALETTE


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    stripe: str
    line: str
    handle: str  # of a scroll bar
    text: str
    muted: str
    faint: str
    accent: str
    on_accent: str
    chosen: str
    computed: str  # behind a new column
    warning: str
    warning_line: str
    problem: str


LIGHT = Colours(
    window="#F3F5F8",
    surface="#FFFFFF",
    stripe="#F7F9FB",
    line="#D5DBE3",
    handle="#B9C2CD",
    text="#1C2530",
    muted="#5A6675",
    faint="#8A94A1",
    accent="#0B62A4",
    on_accent="#FFFFFF",
    chosen="#DCEAF7",
    computed="#EEF7F0",
    warning="#FFF6DD",
    warning_line="#E3C36B",
    problem="#FDE3E0",
)
DARK = Colours(
    window="#1E2329",
    surface="#272D35",
    stripe="#2C333C",
    line="#434C58",
    handle="#586372",
    text="#E6EAF0",
    muted="#A3AEBC",
    faint="#7C8794",
    accent="#6DB3EC",
    on_accent="#10202E",
    chosen="#2D4760",
    computed="#283A34",
    warning="#453B1E",
    warning_line="#86712F",
    problem="#59302E",
)

_STYLE = """
QTabWidget::pane {{ border: 0; border-top: 1px solid {c.line}; }}
QTabBar::tab {{
    padding: 8px 24px; border: 0; border-bottom: 3px solid transparent; color: {c.muted}; font-weight: 600;
}}
QTabBar::tab:selected {{ color: {c.accent}; border-bottom-color: {c.accent}; }}
QTabBar::tab:hover, QTabBar::tab:focus {{ background: {c.chosen}; }}
QTabBar[look="analyses"]::tab {{
    padding: 2px 10px; margin-right: 4px; border: 1px solid {c.line}; border-radius: 10px; font-weight: 400;
}}
QTabBar[look="analyses"]::tab:selected {{ background: {c.chosen}; color: {c.text}; border-color: {c.accent}; }}
QTabBar[look="analyses"]::tab:only-one {{ background: transparent; color: {c.muted}; border-color: transparent; }}
QTabBar[look="analyses"]::tab:focus {{ border-color: {c.text}; }}
QPushButton {{ background: {c.surface}; border: 1px solid {c.line}; border-radius: 4px; padding: 5px 14px; }}
QPushButton:hover, QPushButton:focus {{ border-color: {c.accent}; }}
QPushButton:pressed {{ background: {c.chosen}; }}
QPushButton[look="primary"] {{
    background: {c.accent}; border-color: {c.accent}; color: {c.on_accent}; font-weight: 600; padding: 5px 22px;
}}
QPushButton[look="primary"]:focus {{ border-color: {c.text}; }}
QPushButton[look="link"] {{
    background: transparent; border-color: transparent; color: {c.accent}; padding: 2px 4px; text-align: left;
}}
QPushButton[look="link"]:hover {{ border-color: {c.line}; }}
QPushButton[look="link"]:focus {{ border-color: {c.accent}; }}
QComboBox:focus, QCheckBox:focus, QRadioButton:focus {{ background-color: {c.chosen}; color: {c.accent}; }}
QPushButton:disabled {{ background: {c.window}; border-color: {c.line}; color: {c.muted}; }}
QPushButton[look="link"]:disabled {{ background: transparent; border-color: transparent; color: {c.faint}; }}
QLabel[look="title"] {{ font-size: {title}pt; font-weight: 600; }}
QLabel[look="heading"] {{ font-size: {heading}pt; font-weight: 600; }}
QLabel[look="muted"] {{ color: {c.muted}; }}
QFrame[look="card"] {{ background: {c.surface}; border: 1px solid {c.line}; border-radius: 6px; }}
QFrame[look="warning"] {{ background: {c.warning}; border: 1px solid {c.warning_line}; border-radius: 4px; }}
QLabel[look="warning"] {{ padding: 6px; }}
QScrollArea, QScrollArea > QWidget > QWidget[look="page"] {{ background: transparent; border: 0; }}
QTableView, QTreeView, QListView {{ border: 1px solid {c.line}; gridline-color: {c.line}; }}
QListView[look="navigation"] {{ background: transparent; border: 0; outline: 0; }}
QListView[look="navigation"]::item {{ padding: 7px 8px; border-radius: 4px; }}
QListView[look="navigation"]::item:selected {{ background: {c.chosen}; color: {c.text}; }}
QListView[look="navigation"]::item:selected:focus {{ border-left: 3px solid {c.accent}; }}
QHeaderView {{ background: {c.stripe}; }}
QHeaderView::section, QTableCornerButton::section {{
    background: {c.stripe}; color: {c.muted}; border: 0; border-bottom: 1px solid {c.line}; padding: 4px 6px;
}}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QScrollBar {{ background: transparent; }}
QScrollBar:vertical {{ width: 13px; }}
QScrollBar:horizontal {{ height: 13px; }}
QScrollBar::handle {{ background: {c.handle}; border-radius: 4px; margin: 2px; }}
QScrollBar::handle:vertical {{ min-height: 28px; }}
QScrollBar::handle:horizontal {{ min-width: 28px; }}
QScrollBar::handle:hover, QScrollBar::handle:pressed {{ background: {c.muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: transparent; }}
QStatusBar {{ border-top: 1px solid {c.line}; color: {c.muted}; }}
QStatusBar::item {{ border: 0; }}
"""
# Fusion's own outline of an empty box vanishes on a dark background.
_DARK_BOXES = """
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
    border: 1px solid {c.muted}; width: 12px; height: 12px;
}}
QRadioButton::indicator {{ border: 1px solid {c.muted}; border-radius: 7px; width: 12px; height: 12px; }}
QRadioButton::indicator:checked {{ background: {c.accent}; }}
QLineEdit {{ border: 1px solid {c.handle}; border-radius: 2px; padding: 1px; }}
QLineEdit:focus {{ border-color: {c.accent}; }}
"""


def colours() -> Colours:
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def on_screen(colour: str) -> str:
    """A chart's colour, lightened where a dark theme would swallow it."""
    return {INK: DARK.text, PALETTE[0]: "#3D9FE0"}.get(colour, colour) if colours() is DARK else colour


def apply_theme(application: QApplication, theme: Colours) -> None:
    role, palette = QPalette.ColorRole, QPalette(QColor(theme.surface), QColor(theme.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.surface),
        ((role.AlternateBase,), theme.stripe),
        ((role.Text, role.WindowText, role.ButtonText, role.HighlightedText, role.ToolTipText), theme.text),
        ((role.Highlight,), theme.chosen),
        ((role.Link, role.Accent), theme.accent),
        ((role.PlaceholderText,), theme.muted),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    application.setPalette(palette)
    size = application.font().pointSizeF()
    style = _STYLE + _DARK_BOXES if theme is DARK else _STYLE
    application.setStyleSheet(style.format(c=theme, title=round(size * 1.9), heading=round(size * 1.15)))


def follow_system_theme(application: QApplication) -> None:
    def update() -> None:
        apply_theme(application, DARK if application.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT)

    application.setStyle("Fusion")
    font = application.font()
    font.setPointSizeF(max(font.pointSizeF(), 10))
    application.setFont(font)
    application.styleHints().colorSchemeChanged.connect(update)
    update()
