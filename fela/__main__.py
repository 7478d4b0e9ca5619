from fela.app.cli import main

main()
