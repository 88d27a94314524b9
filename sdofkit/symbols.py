"""The course's notation, as SymPy symbols.

=========================  ====================================================================
t, tau                     time, and a second time for Duhamel's integral
m, c, k, zeta              mass, damping coefficient, stiffness, damping ratio
omega_n, omega_D, T_n      natural and damped frequencies (radians per time), natural period
omega, r                   the load's frequency, and its ratio to omega_n
p_0, t_d, t_r              a load's peak, duration and rise time
u_0, v_0                   displacement and velocity at t = 0
u_st, R_d, g               static displacement, dynamic amplification, gravity
u, u_g, p                  functions of time: displacement, the support's displacement, force
=========================  ====================================================================

Examples
--------
>>> sp.sqrt(m**2 * omega_n**2)
m*omega_n
"""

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
