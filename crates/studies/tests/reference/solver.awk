# An outside solver for u' = -v, v' = u - (v - sin t + c (u - cos t))/epsilon, whose solution is (cos t, sin t).
# Arguments: scheme, parameter, steps, end, output; the factor and the power that make the parameter of epsilon; the units of
# time and of the fields; and c.
function relaxed(t, u, v, h) { return (eps * v + h * (sin(t) - c * (u - cos(t)))) / (eps + h) }

function runge_kutta(explicit, implicit,    A, B, s, n, i, j, U, V, known, te, ti, Q, FU, FV) {
    # Each tableau is its rows, and then its weights.
    s = int(sqrt(split(explicit, A, " "))); split(implicit, B, " ")
    u = 1; v = 0
    for (n = 0; n < steps; n++) for (i = 0; i <= s; i++) {
        U = u; known = v; ti = n * dt
        for (j = 0; j < s; j++) ti += dt * B[i * s + j + 1]
        for (j = 0; j < i; j++) { U += dt * A[i * s + j + 1] * FU[j]; known += dt * (A[i * s + j + 1] * FV[j] + B[i * s + j + 1] * Q[j]) }
        if (i == s) { u = U; v = known; continue }
        h = dt * B[i * s + i + 1]
        V = relaxed(ti, U, known, h)
        FU[i] = -V; FV[i] = U; Q[i] = h ? (V - known) / h : 0
    }
}

function bdf(past, extrapolation, weight,    P, X, k, n, j, U, V) {
    k = split(past, P, " "); split(extrapolation, X, " ")
    for (j = 1; j <= k; j++) { U[j] = cos((k - j) * dt); V[j] = sin((k - j) * dt) }
    for (n = k; n <= steps; n++) {
        u = 0; v = 0
        for (j = 1; j <= k; j++) { u += P[j] * U[j] - dt * X[j] * V[j]; v += P[j] * V[j] + dt * X[j] * U[j] }
        u /= weight; v = relaxed(n * dt, u, v / weight, dt * first / weight)
        for (j = k; j > 1; j--) { U[j] = U[j - 1]; V[j] = V[j - 1] }
        U[1] = u; V[1] = v
    }
}

BEGIN {
    CONVFMT = "%.17g"
    scheme = ARGV[1]; eps = (ARGV[2] / ARGV[6]) ^ (1 / ARGV[7]); steps = ARGV[3] + 0; dt = ARGV[4] / ARGV[8] / steps; c = ARGV[10]
    g = 1 - sqrt(0.5); d = 1 - 0.5 / g; G = (3 + sqrt(3)) / 6
    if (scheme == "euler") runge_kutta("0 0 1 0 1 0", "0 0 0 1 0 1")
    if (scheme == "ssp222") runge_kutta("0 0 1 0 0.5 0.5", g " 0 " (1 - 2 * g) " " g " 0.5 0.5")
    if (scheme == "ars222") runge_kutta("0 0 0 " g " 0 0 " d " " (1 - d) " 0 " d " " (1 - d) " 0", "0 0 0 0 " g " 0 0 " (1 - g) " " g " 0 " (1 - g) " " g)
    if (scheme == "ars233") runge_kutta("0 0 0 " G " 0 0 " (G - 1) " " (2 - 2 * G) " 0 0 0.5 0.5", "0 0 0 0 " G " 0 0 " (1 - 2 * G) " " G " 0 0.5 0.5")
    if (scheme == "ars443") runge_kutta( \
        "0 0 0 0 0  0.5 0 0 0 0  " (11 / 18) " " (1 / 18) " 0 0 0  " (5 / 6) " " (-5 / 6) " 0.5 0 0  0.25 1.75 0.75 -1.75 0  0.25 1.75 0.75 -1.75 0", \
        "0 0 0 0 0  0 0.5 0 0 0  0 " (1 / 6) " 0.5 0 0  0 -0.5 0.5 0.5 0  0 1.5 -1.5 0.5 0.5  0 1.5 -1.5 0.5 0.5")
    if (scheme == "bdf2") { first = 2; bdf("4 -1", "4 -2", 3) }
    if (scheme == "bdf3") { first = 6; bdf("18 -9 2", "18 -18 6", 11) }
    printf "u,v\n%.17g,%.17g\n", ARGV[9] * u, ARGV[9] * v > ARGV[5]
}
