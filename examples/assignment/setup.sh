#!/usr/bin/env bash
# For Gradescope, which runs this once. toycc needs nothing installed, but a zip may lose its mode.
chmod +x "${AUTOGRADER:-/autograder}/source/toycc"
