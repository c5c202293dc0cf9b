"""What every job needs: output, messages, workers, pictures and pages."""
