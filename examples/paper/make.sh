#!/bin/sh
# From the study to page.pdf, in the current folder.
set -e
studies run study.yaml --out out
studies plot out --out figures --figure order
studies plot out --out figures --figure steps --case ars443 --epsilon 1,1e-4,1e-8
pdflatex -interaction=nonstopmode page.tex
pdflatex -interaction=nonstopmode page.tex
