"""Text that was saved from a terminal, by any editor or shell."""

import codecs


def decode_pasted(content: bytes) -> str:
    """PowerShell saves UTF-16, and a serial line adds stray bytes."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return "\n".join(content.decode("utf-16" if wide else "utf-8-sig", "replace").splitlines())
