from fela.cli import main

main()
