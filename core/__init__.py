"""What every other folder uses: errors, atomic writes, parallel work, settings validation and translations."""
