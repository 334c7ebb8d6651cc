from riskblatt.hosts.cli import main

main(prog_name="riskblatt")
