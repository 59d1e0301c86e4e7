"""Runs the jobs that lld describes in a JSON file, here."""
import json
import subprocess
import sys

with open(sys.argv[-1]) as file:
    work = json.load(file)
for job in work["jobs"]:
    subprocess.run(work["common"]["args"] + job["args"], check=True)
