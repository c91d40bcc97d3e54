"""The worksheet functions in Excel.

A cell calls a VBA wrapper, which calls xlwings' VBA in the same file. That loads xlwings' DLL from
beside the interpreter named on the settings sheet, and the DLL starts that Python as a server.
"""
