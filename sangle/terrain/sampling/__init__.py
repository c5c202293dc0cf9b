"""From the files to profiles and skylines, with an account of each."""
