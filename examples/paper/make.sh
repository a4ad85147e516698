#!/bin/sh
# From the study to page.pdf, in the current folder.
set -e
studies run study.yaml --out out
studies plot out --out figures/all --figure order
studies plot out --out figures/ars443 --figure steps --case ars443 --epsilon 1,1e-4,1e-8 --field u,v --panel 2
pdflatex -interaction=nonstopmode page.tex
pdflatex -interaction=nonstopmode page.tex
