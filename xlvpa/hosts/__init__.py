"""Getting the worksheet functions into Excel and LibreOffice Calc."""
