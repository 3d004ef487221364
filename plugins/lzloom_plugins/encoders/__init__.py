"""Encoders: from columns of bounded integers to bytes."""
