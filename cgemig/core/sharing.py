"""On Windows, whoever opens a file says what others may do with it meanwhile.

Python's `open` does not let others delete the file. So it fails on one that another program has
opened with the right to delete, as is reported of Excel in a OneDrive folder. It has no option for
this, and so Windows is called directly. Other systems let anyone open an open file.
"""

import sys
from io import BufferedReader
from pathlib import Path

if sys.platform == "win32":
    import ctypes
    import msvcrt
    import os
    from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

    _TO_READ = 0x80000000
    _TO_DELETE = 0x10000
    _SHARE_READ_WRITE_DELETE = 7
    _OPEN_EXISTING = 3
    _SHARING_VIOLATION = 32

    _create_file = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
    _create_file.argtypes = (LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE)
    _create_file.restype = HANDLE

    def _opened(path: Path, purpose: int) -> int:
        name = str(path)
        handle = _create_file(
            name, purpose, _SHARE_READ_WRITE_DELETE, None, _OPEN_EXISTING, 0, None
        )
        if handle == HANDLE(-1).value:
            code = ctypes.get_last_error()
            raise OSError(None, ctypes.FormatError(code).rstrip("."), name, code)
        return msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT)

    def open_shared(path: Path) -> BufferedReader:
        return open(_opened(path, _TO_READ), "rb")

    def is_held(path: Path) -> bool:
        """Another program has the file open, and will not let it be moved or deleted."""
        try:
            os.close(_opened(path, _TO_DELETE))
        except OSError as error:
            return error.winerror == _SHARING_VIOLATION
        return False

else:

    def open_shared(path: Path) -> BufferedReader:
        return path.open("rb")

    def is_held(path: Path) -> bool:
        return False
