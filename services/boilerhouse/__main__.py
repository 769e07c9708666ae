from boilerhouse.cli import main

main()
