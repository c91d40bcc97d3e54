"""The worksheet functions in LibreOffice Calc.

A cell calls a Basic wrapper, which calls `dispatcher` in LibreOffice's own Python. That Python has
no numpy on Windows or a Mac, so it passes the call to `server`, a child in xlvpa's interpreter.
"""
