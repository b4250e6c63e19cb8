"""The self-check of an installation, and the brute force that it and the tests compare the searches with."""

from core.verification.self_check import Verification, verify_installation

__all__ = ["Verification", "verify_installation"]
