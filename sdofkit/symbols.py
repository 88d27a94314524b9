"""The course's notation, as SymPy symbols."""

import sympy as sp

# Real, not positive: SymPy would reduce DiracDelta(t) to 0 for a positive t.
t, tau = sp.symbols("t tau", real=True)

m, k = sp.symbols("m k", positive=True)
c, zeta = sp.symbols("c zeta", nonnegative=True)
omega, omega_n, omega_D, T_n, r = sp.symbols("omega omega_n omega_D T_n r", positive=True)
t_d, t_r = sp.symbols("t_d t_r", positive=True)
p_0, u_st, R_d, g = sp.symbols("p_0 u_st R_d g", positive=True)
u_0, v_0 = sp.symbols("u_0 v_0", real=True)

u, u_g, p = sp.symbols("u u_g p", cls=sp.Function)
