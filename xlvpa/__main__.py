from xlvpa.cli import main

main()
