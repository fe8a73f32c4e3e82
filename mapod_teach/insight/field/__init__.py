"""From simulation to the field (chapter 16): noise, bias, false calls, and how many runs."""

from .field_curve import FieldCurve, field_pod

__all__ = ["FieldCurve", "field_pod"]
