"""The panel's former home."""

from gui.roles.panel import RolesPanel

__all__ = ["RolesPanel"]
