"""Runs the gamspy model, and the plain GAMS program, without GAMS.

syntax        the statements of the part of GAMS that the model uses
trees         gamspy's expression trees, as such statements
parser        GAMS text, as such statements
machine       checks and executes statements, and generates a model's rows
double        stands in for the GAMS process behind a real gamspy container
installation  the double, with registered solvers and a licence
problem       one period's MINLP, for any solver that can be called from Python
ipopt         solves it with the binaries fixed
program       generates model.gms
runs          runs an export, and writes the GDX file that it would leave
"""
