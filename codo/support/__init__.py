"""What every layer needs: errors, limits, files, threads and the kernel loader."""
