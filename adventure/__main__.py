from adventure.app import main

main()
