* Heat exchanger network data for example3, written by gamshen.
* Run this file in GAMS, with model.gms beside it. The networks are at the end of the listing.
* Temperatures are in K. A stream or utility without data in a period is off then.
*
*   p1    Nominal
*   p2    Period 1
*   p3    Period 2
*   p4    Period 3
*   h1    H1
*   h2    H2
*   c1    C1
*   c2    C2
*   hu1   HU
*   cu1   CU

$onEmpty

Set k "Stage boundaries, 1 to NOK + 1; stage k lies between k and k + 1" /
    k1, k2, k3
/;
Set i "Hot streams" /
    h1, h2
/;
Set j "Cold streams" /
    c1, c2
/;
Set m "Hot utilities" /
    hu1
/;
Set n "Cold utilities" /
    cu1
/;
Set p "Periods" /
    p1, p2, p3, p4
/;

Scalar EMAT "Least temperature difference in a unit, K" / 10 /;
Scalar r "Annual factor, 1/yr" / 0.2 /;
Scalar a "Fixed cost of an exchanger" / 0 /;
Scalar b "Area coefficient of an exchanger" / 4333 /;
Scalar c "Area exponent of an exchanger" / 0.6 /;
Scalar a_s "Fixed cost of a heater" / 0 /;
Scalar b_s "Area coefficient of a heater" / 4333 /;
Scalar c_s "Area exponent of a heater" / 0.6 /;
Scalar a_w "Fixed cost of a cooler" / 0 /;
Scalar b_w "Area coefficient of a cooler" / 4333 /;
Scalar c_w "Area exponent of a cooler" / 0.6 /;
Scalar Amin "Minimum area, m2" / 1 /;
Scalar Amax "Maximum area, m2; 0 for none" / 0 /;
Scalar exact "1 for the exact log mean, 0 for the mean of Chen" / 0 /;
Scalar Bmax "Ours: most branches of a split; 0 for no limit" / 0 /;

Parameter Thin_p(p,i) "Supply temperature of a hot stream, K" /
    p1.h1 583, p1.h2 723
    p2.h1 593, p2.h2 723
    p3.h1 593, p3.h2 723
    p4.h1 573, p4.h2 723
/;
Parameter Thout_p(p,i) "Target temperature of a hot stream, K" /
    p1.h1 323, p1.h2 553
    p2.h1 323, p2.h2 553
    p3.h1 323, p3.h2 553
    p4.h1 323, p4.h2 553
/;
Parameter Fh_p(p,i) "Heat capacity flow of a hot stream, kW/K; 0 if it condenses" /
    p1.h1 1.4, p1.h2 2
    p2.h1 1.8, p2.h2 2
    p3.h1 1.8, p3.h2 2
    p4.h1 1, p4.h2 2
/;
Parameter Lh_p(p,i) "Duty of a stream that condenses at one temperature, kW" / /;
Parameter hh_p(p,i) "Film coefficient of a hot stream, kW/m2K" / /;
Parameter Tcin_p(p,j) "Supply temperature of a cold stream, K" /
    p1.c1 313, p1.c2 388
    p2.c1 313, p2.c2 383
    p3.c1 313, p3.c2 393
    p4.c1 313, p4.c2 383
/;
Parameter Tcout_p(p,j) "Target temperature of a cold stream, K" /
    p1.c1 393, p1.c2 553
    p2.c1 393, p2.c2 553
    p3.c1 393, p3.c2 553
    p4.c1 393, p4.c2 553
/;
Parameter Fc_p(p,j) "Heat capacity flow of a cold stream, kW/K; 0 if it boils" /
    p1.c1 3, p1.c2 2
    p2.c1 3, p2.c2 2.4
    p3.c1 3, p3.c2 1.6
    p4.c1 3, p4.c2 2.4
/;
Parameter Lc_p(p,j) "Duty of a stream that boils at one temperature, kW" / /;
Parameter hc_p(p,j) "Film coefficient of a cold stream, kW/m2K" / /;
Parameter Tsin_p(p,m) "Inlet temperature of a hot utility, K" /
    p1.hu1 573
    p2.hu1 573
    p3.hu1 573
    p4.hu1 573
/;
Parameter Tsout_p(p,m) "Outlet temperature of a hot utility, K" /
    p1.hu1 573
    p2.hu1 573
    p3.hu1 573
    p4.hu1 573
/;
Parameter Cm_p(p,m) "Price of a hot utility, per kW and year" /
    p1.hu1 147.42808
    p2.hu1 147.42808
    p3.hu1 147.42808
    p4.hu1 147.42808
/;
Parameter hs_p(p,m) "Film coefficient of a hot utility, kW/m2K" / /;
Parameter Twin_p(p,n) "Inlet temperature of a cold utility, K" /
    p1.cu1 303
    p2.cu1 303
    p3.cu1 303
    p4.cu1 303
/;
Parameter Twout_p(p,n) "Outlet temperature of a cold utility, K" /
    p1.cu1 323
    p2.cu1 323
    p3.cu1 323
    p4.cu1 323
/;
Parameter Cn_p(p,n) "Price of a cold utility, per kW and year" /
    p1.cu1 52.09536
    p2.cu1 52.09536
    p3.cu1 52.09536
    p4.cu1 52.09536
/;
Parameter hw_p(p,n) "Film coefficient of a cold utility, kW/m2K" / /;
Parameter U_p(p,i,j) "Overall coefficient of an exchanger, in place of Eq. 1, kW/m2K" /
    p1.h1.c1 0.08, p1.h1.c2 0.08, p1.h2.c1 0.08, p1.h2.c2 0.08
    p2.h1.c1 0.08, p2.h1.c2 0.08, p2.h2.c1 0.08, p2.h2.c2 0.08
    p3.h1.c1 0.08, p3.h1.c2 0.08, p3.h2.c1 0.08, p3.h2.c2 0.08
    p4.h1.c1 0.08, p4.h1.c2 0.08, p4.h2.c1 0.08, p4.h2.c2 0.08
/;
Parameter U_s_p(p,m,j) "Overall coefficient of a heater, in place of Eq. 2, kW/m2K" /
    p1.hu1.c1 0.08, p1.hu1.c2 0.08
    p2.hu1.c1 0.08, p2.hu1.c2 0.08
    p3.hu1.c1 0.08, p3.hu1.c2 0.08
    p4.hu1.c1 0.08, p4.hu1.c2 0.08
/;
Parameter U_w_p(p,i,n) "Overall coefficient of a cooler, in place of Eq. 3, kW/m2K" /
    p1.h1.cu1 0.08, p1.h2.cu1 0.08
    p2.h1.cu1 0.08, p2.h2.cu1 0.08
    p3.h1.cu1 0.08, p3.h2.cu1 0.08
    p4.h1.cu1 0.08, p4.h2.cu1 0.08
/;
Parameter ban_p(p,i,j) "1 forbids an exchanger" / /;
Parameter ban_s_p(p,m,j) "1 forbids a heater" / /;
Parameter ban_w_p(p,i,n) "1 forbids a cooler" / /;
Parameter soft_h_p(p,i) "Ours: duty that a hot stream with a soft target need not give, kW" / /;
Parameter soft_c_p(p,j) "Ours: duty that a cold stream with a soft target need not take, kW" / /;
Parameter Qmax_s_p(p,m) "Ours: maximum duty of a hot utility, kW; 0 for none" / /;
Parameter Qmax_w_p(p,n) "Ours: maximum duty of a cold utility, kW; 0 for none" / /;
Parameter EMAT_own_p(p,i,j) "Ours: least approach of an exchanger, in place of EMAT, K" / /;
Parameter EMAT_own_s_p(p,m,j) "Ours: least approach of a heater, in place of EMAT, K" / /;
Parameter EMAT_own_w_p(p,i,n) "Ours: least approach of a cooler, in place of EMAT, K" / /;
Parameter Qmin_p(p,i,j) "Ours: minimum duty of the pair in an exchanger, over all stages, kW" / /;
Parameter Qmin_s_p(p,m,j) "Ours: minimum duty of the pair in a heater, over all stages, kW" / /;
Parameter Qmin_w_p(p,i,n) "Ours: minimum duty of the pair in a cooler, over all stages, kW" / /;
Parameter law_p(p,i,j) "Ours: 1 if an exchanger has a cost law of its own" / /;
Parameter law_s_p(p,m,j) "Ours: 1 if a heater has a cost law of its own" / /;
Parameter law_w_p(p,i,n) "Ours: 1 if a cooler has a cost law of its own" / /;
Parameter a_own_p(p,i,j) "Ours: own fixed cost of an exchanger" / /;
Parameter a_own_s_p(p,m,j) "Ours: own fixed cost of a heater" / /;
Parameter a_own_w_p(p,i,n) "Ours: own fixed cost of a cooler" / /;
Parameter b_own_p(p,i,j) "Ours: own area coefficient of an exchanger" / /;
Parameter b_own_s_p(p,m,j) "Ours: own area coefficient of a heater" / /;
Parameter b_own_w_p(p,i,n) "Ours: own area coefficient of a cooler" / /;
Parameter c_own_p(p,i,j) "Ours: own area exponent of an exchanger" / /;
Parameter c_own_s_p(p,m,j) "Ours: own area exponent of a heater" / /;
Parameter c_own_w_p(p,i,n) "Ours: own area exponent of a cooler" / /;

$include "%system.fp%model.gms"

* Checksum 355d7382. gamshen export will not overwrite this file once it has been edited.
