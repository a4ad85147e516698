"""Draws what the three tests measure: python figure.py solvers.png"""

import sys

import matplotlib.pyplot as plt
import test_arkode
import test_pysdc
import test_skfem

figure, (first, second, third) = plt.subplots(1, 3, figsize=(11, 4.1), layout="constrained")
stiffness = {"from": 1e-6, "to": 1}
test_arkode.study(stiffness).plot("order", ax=first).set_title("ARKODE")
test_pysdc.study(epsilon=stiffness, relaxation_time="epsilon").plot("order", ax=second).set_title("pySDC")
test_skfem.study().plot("uniform", ax=third).set_title("scikit-fem")
figure.savefig(sys.argv[1], dpi=120)
