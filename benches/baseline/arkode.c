/* The problem and the scheme of ode.c, in ARKODE 6.2 or later: fixed steps, and Newton's method with the exact Jacobian.
   usage: arkode EPSILON STEPS. Prints u, v, w at t = 1. */
#include <arkode/arkode_arkstep.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#define CHECK(call) if ((call) < 0) return fprintf(stderr, "%s has failed\n", #call), 1

static double epsilon;

static int explicit_part(double t, N_Vector state, N_Vector rate, void *data) {
    const double *y = NV_DATA_S(state);
    double *f = NV_DATA_S(rate);
    f[0] = 1 - (y[2] + 1) * y[0] + y[1] * y[0] * y[0], f[1] = y[2] * y[0] - y[1] * y[0] * y[0], f[2] = -y[2] * y[0];
    return 0;
}

static int implicit_part(double t, N_Vector state, N_Vector rate, void *data) {
    double w = NV_DATA_S(state)[2], *f = NV_DATA_S(rate);
    f[0] = f[1] = 0, f[2] = (3.5 - w) * (1 + w * w / 10) / epsilon;
    return 0;
}

static int jacobian(double t, N_Vector state, N_Vector rate, SUNMatrix matrix, void *data, N_Vector a, N_Vector b, N_Vector c) {
    double w = NV_DATA_S(state)[2];
    SM_ELEMENT_D(matrix, 2, 2) = ((3.5 - w) * w / 5 - (1 + w * w / 10)) / epsilon;
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    epsilon = atof(argv[1]);
    long steps = atol(argv[2]);
    double nodes[5] = {0, 1. / 2, 2. / 3, 1. / 2, 1}, t;
    double explicit_a[5][5] = {{0}, {1. / 2}, {11. / 18, 1. / 18}, {5. / 6, -5. / 6, 1. / 2}, {1. / 4, 7. / 4, 3. / 4, -7. / 4}};
    double implicit_a[5][5] = {{0}, {0, 1. / 2}, {0, 1. / 6, 1. / 2}, {0, -1. / 2, 1. / 2, 1. / 2}, {0, 3. / 2, -3. / 2, 1. / 2, 1. / 2}};

    SUNContext context;
    CHECK(SUNContext_Create(0, &context));
    N_Vector state = N_VNew_Serial(3, context);
    double *y = NV_DATA_S(state);
    y[0] = 1.2, y[1] = 3.1, y[2] = 3;
    void *solver = ARKStepCreate(explicit_part, implicit_part, 0, state, context);
    CHECK(ARKStepSetTables(solver, 3, 0, ARKodeButcherTable_Create(5, 3, 0, nodes, implicit_a[0], implicit_a[4], NULL),
                           ARKodeButcherTable_Create(5, 3, 0, nodes, explicit_a[0], explicit_a[4], NULL)));
    SUNMatrix matrix = SUNDenseMatrix(3, 3, context);
    CHECK(ARKStepSetLinearSolver(solver, SUNLinSol_Dense(state, matrix, context), matrix));
    CHECK(ARKStepSetJacFn(solver, jacobian));
    CHECK(ARKStepSetFixedStep(solver, 1. / steps));
    CHECK(ARKStepSetMaxNumSteps(solver, -1));
    CHECK(ARKStepSetStopTime(solver, 1));
    /* With fixed steps, the tolerances only end Newton's iteration. */
    CHECK(ARKStepSStolerances(solver, 1e-12, 1e-12));
    CHECK(ARKStepSetMaxNonlinIters(solver, 20));
    /* These two spare it evaluations that ode.c does not make either. */
    CHECK(ARKStepSetDeduceImplicitRhs(solver, SUNTRUE));
    CHECK(ARKStepSetInterpolantType(solver, ARK_INTERP_LAGRANGE));
    CHECK(ARKStepSetInterpolantDegree(solver, 1));
    CHECK(ARKStepEvolve(solver, 1, state, &t, ARK_NORMAL));
    printf("%.15g %.15g %.15g\n", y[0], y[1], y[2]);
}
