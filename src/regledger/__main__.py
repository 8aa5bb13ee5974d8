from regledger.cli import main

main()
