"""An example of a user's own program for `sangle certify --command`."""

import csv
import sys

import sangle_port

cases = csv.DictReader(sys.stdin)
table = csv.writer(sys.stdout, lineterminator="\n")
table.writerow([*cases.fieldnames, "zone", "kf", "sa_rad", "eirp_dbw", "error"])
for case in cases:
    found = sangle_port.run(**case, arithmetic="float64")  # your own calculation goes here
    table.writerow([*case.values(), found.zone, found.kf, found.sa_rad, found.eirp_dbw, found.error])
