* The heat exchanger network model of Miranda, Costa, Caballero and Ravagnani,
* Ind. Eng. Chem. Res. 2016, doi 10.1021/acs.iecr.6b01117. Equations carry the paper's numbers.
*
* It needs a case's data before it. So do not run model.gms itself, but a file such as example1.gms.
* Each period is solved from gamshen's warm-ups and from each of the appendix's starts, and its cheapest network is
* displayed. What is marked "Ours" is gamshen's, and not the paper's.
*
* gamshen generates the declarations, equations, bounds and levels from its gamspy model.

* ==== Symbols ====

* The data of the period that is being solved.
Parameter
    Thin(i)      "Supply temperature of a hot stream, K",
    Thout(i)     "Target temperature of a hot stream, K",
    Fh(i)        "Heat capacity flow of a hot stream, kW/K; 0 if it condenses",
    Lh(i)        "Duty of a stream that condenses at one temperature, kW",
    hh(i)        "Film coefficient of a hot stream, kW/m2K",
    Tcin(j)      "Supply temperature of a cold stream, K",
    Tcout(j)     "Target temperature of a cold stream, K",
    Fc(j)        "Heat capacity flow of a cold stream, kW/K; 0 if it boils",
    Lc(j)        "Duty of a stream that boils at one temperature, kW",
    hc(j)        "Film coefficient of a cold stream, kW/m2K",
    Tsin(m)      "Inlet temperature of a hot utility, K",
    Tsout(m)     "Outlet temperature of a hot utility, K",
    Cm(m)        "Price of a hot utility, per kW and year",
    hs(m)        "Film coefficient of a hot utility, kW/m2K",
    Twin(n)      "Inlet temperature of a cold utility, K",
    Twout(n)     "Outlet temperature of a cold utility, K",
    Cn(n)        "Price of a cold utility, per kW and year",
    hw(n)        "Film coefficient of a cold utility, kW/m2K",
    U(i,j)       "Overall coefficient of an exchanger, in place of Eq. 1, kW/m2K",
    U_s(m,j)     "Overall coefficient of a heater, in place of Eq. 2, kW/m2K",
    U_w(i,n)     "Overall coefficient of a cooler, in place of Eq. 3, kW/m2K",
    ban(i,j)     "1 forbids an exchanger",
    ban_s(m,j)   "1 forbids a heater",
    ban_w(i,n)   "1 forbids a cooler",
    soft_h(i)    "Ours: duty that a hot stream with a soft target need not give, kW",
    soft_c(j)    "Ours: duty that a cold stream with a soft target need not take, kW",
    Qmax_s(m)    "Ours: maximum duty of a hot utility, kW; 0 for none",
    Qmax_w(n)    "Ours: maximum duty of a cold utility, kW; 0 for none",
    EMAT_own(i,j) "Ours: least approach of an exchanger, in place of EMAT, K",
    EMAT_own_s(m,j) "Ours: least approach of a heater, in place of EMAT, K",
    EMAT_own_w(i,n) "Ours: least approach of a cooler, in place of EMAT, K",
    Qmin(i,j)    "Ours: minimum duty of the pair in an exchanger, over all stages, kW",
    Qmin_s(m,j)  "Ours: minimum duty of the pair in a heater, over all stages, kW",
    Qmin_w(i,n)  "Ours: minimum duty of the pair in a cooler, over all stages, kW",
    law(i,j)     "Ours: 1 if an exchanger has a cost law of its own",
    law_s(m,j)   "Ours: 1 if a heater has a cost law of its own",
    law_w(i,n)   "Ours: 1 if a cooler has a cost law of its own",
    a_own(i,j)   "Ours: own fixed cost of an exchanger",
    a_own_s(m,j) "Ours: own fixed cost of a heater",
    a_own_w(i,n) "Ours: own fixed cost of a cooler",
    b_own(i,j)   "Ours: own area coefficient of an exchanger",
    b_own_s(m,j) "Ours: own area coefficient of a heater",
    b_own_w(i,n) "Ours: own area coefficient of a cooler",
    c_own(i,j)   "Ours: own area exponent of an exchanger",
    c_own_s(m,j) "Ours: own area exponent of a heater",
    c_own_w(i,n) "Ours: own area exponent of a cooler";

* Sets and parameters that follow from the data.
Alias(i, ii);
Alias(j, jj);
Set
    stage(k)     "The stages, 1 to NOK",
    hot_end(k)   "Boundary 1, where hot streams enter",
    cold_end(k)  "Boundary NOK + 1, where cold streams enter",
    ok(i,j)      "Exchangers that may exist",
    ok_s(m,j)    "Heaters that may exist",
    ok_w(i,n)    "Coolers that may exist";
Parameter
    Qh(i)        "Duty of a hot stream, kW",
    Qc(j)        "Duty of a cold stream, kW",
    Co(i,j)      "Overall coefficient of an exchanger, kW/m2K",
    Co_s(m,j)    "Overall coefficient of a heater, kW/m2K",
    Co_w(i,n)    "Overall coefficient of a cooler, kW/m2K",
    bigM(i,j)    "What an absent exchanger adds to its temperature differences, K",
    bigM_s(m,j)  "What an absent heater adds to its temperature difference, K",
    bigM_w(i,n)  "What an absent cooler adds to its temperature difference, K",
    mmt          "Largest temperature difference of an exchanger, present or absent, K",
    incth(i)     "Starting temperature drop of a hot stream in each stage, K",
    inctc(j)     "Starting temperature rise of a cold stream in each stage, K",
    split        "Starting level of the split fractions";

* Variables. A final s marks heaters and a final w coolers, except in ths and tcs.
Free Variable
    TAC          "Total annualized cost";
Binary Variable
    y(i,j,k)     "1 if the exchanger exists",
    ys(m,j)      "1 if the heater exists",
    yw(i,n)      "1 if the cooler exists";
Positive Variable
    q(i,j,k)     "Duty of an exchanger, kW",
    qs(m,j)      "Duty of a heater, kW",
    qw(i,n)      "Duty of a cooler, kW",
    area(i,j,k)  "Area of an exchanger, m2",
    areas(m,j)   "Area of a heater, m2",
    areaw(i,n)   "Area of a cooler, m2",
    rh(i,j,k)    "Share of the hot stream that passes an exchanger",
    rc(i,j,k)    "Share of the cold stream that passes an exchanger",
    th(i,k)      "Temperature of a hot stream at a stage boundary, K",
    tc(j,k)      "Temperature of a cold stream at a stage boundary, K",
    ths(i,j,k)   "Temperature of the hot branch that leaves an exchanger, K",
    tcs(i,j,k)   "Temperature of the cold branch that leaves an exchanger, K",
    dth(i,j,k)   "Temperature difference at the hot end of an exchanger, K",
    dtc(i,j,k)   "Temperature difference at the cold end of an exchanger, K",
    dts(m,j)     "Temperature difference where the stream enters a heater, K",
    dtw(i,n)     "Temperature difference where the stream enters a cooler, K";

* Ours: EMAT and the cost law for each pair, and the variables that only a soft target brings into the model.
Parameter
    EMAT_pair(i,j) "Least approach of an exchanger between these two",
    EMAT_pair_s(m,j) "Least approach of a heater between these two",
    EMAT_pair_w(i,n) "Least approach of a cooler between these two",
    a_pair(i,j)  "Fixed cost of an exchanger between these two",
    a_pair_s(m,j) "Fixed cost of a heater between these two",
    a_pair_w(i,n) "Fixed cost of a cooler between these two",
    b_pair(i,j)  "Area coefficient of an exchanger between these two",
    b_pair_s(m,j) "Area coefficient of a heater between these two",
    b_pair_w(i,n) "Area coefficient of a cooler between these two",
    c_pair(i,j)  "Area exponent of an exchanger between these two",
    c_pair_s(m,j) "Area exponent of a heater between these two",
    c_pair_w(i,n) "Area exponent of a cooler between these two";
Positive Variable
    left_h(i)    "Duty that a soft hot stream does not give, kW",
    left_c(j)    "Duty that a soft cold stream does not take, kW",
    dts_out(m,j) "Temperature difference where a soft stream leaves a heater, K",
    dtw_out(i,n) "Temperature difference where a soft stream leaves a cooler, K";

* The stages and the two ends of the superstructure.
stage(k) = 1$(ord(k) < card(k));
hot_end(k) = 1$(ord(k) eq 1);
cold_end(k) = 1$(ord(k) eq card(k));

* ==== Equations ====

* Eq. 4: annualized capital plus utilities. Ours: each pair has its own a, b and c.
* Area to the power c has an infinite slope at zero, so a millionth of a square metre is added to each area, and its
* cost is taken off again for an absent unit.
Equation eq04_cost;
eq04_cost ..
    TAC =e= r * sum((i,j,k)$(stage(k)), a_pair(i,j) * y(i,j,k)
        + b_pair(i,j) * (rPower(area(i,j,k) + 1e-06, c_pair(i,j)) - rPower(1e-06, c_pair(i,j)) * (1 - y(i,j,k))))
    + r * sum((m,j), a_pair_s(m,j) * ys(m,j)
        + b_pair_s(m,j)
        * (rPower(areas(m,j) + 1e-06, c_pair_s(m,j)) - rPower(1e-06, c_pair_s(m,j)) * (1 - ys(m,j))))
    + r * sum((i,n), a_pair_w(i,n) * yw(i,n)
        + b_pair_w(i,n)
        * (rPower(areaw(i,n) + 1e-06, c_pair_w(i,n)) - rPower(1e-06, c_pair_w(i,n)) * (1 - yw(i,n))))
    + sum((m,j), Cm(m) * qs(m,j)) + sum((i,n), Cn(n) * qw(i,n));

* Eqs. 5-6: each stream exchanges its whole duty. Ours: latent duties, and what a soft target leaves.
Equation eq05_hot_stream(i), eq06_cold_stream(j);
eq05_hot_stream(i) ..
    (Thin(i) - Thout(i)) * Fh(i) + Lh(i) =e= sum((k,j)$(stage(k)), q(i,j,k)) + sum(n, qw(i,n))
    + left_h(i)$(soft_h(i));
eq06_cold_stream(j) ..
    (Tcout(j) - Tcin(j)) * Fc(j) + Lc(j) =e= sum((k,i)$(stage(k)), q(i,j,k)) + sum(m, qs(m,j))
    + left_c(j)$(soft_c(j));

* Eqs. 7-8: what a stream loses or gains across a stage is what it exchanges there.
* A stream at one temperature has no F. Its bounds hold its temperature, and Eqs. 5-6 alone balance it.
Equation eq07_hot_stage(i,k), eq08_cold_stage(j,k);
eq07_hot_stage(i,k)$(stage(k) and Fh(i)) .. (th(i,k) - th(i,k + 1)) * Fh(i) =e= sum(j, q(i,j,k));
eq08_cold_stage(j,k)$(stage(k) and Fc(j)) .. (tc(j,k) - tc(j,k + 1)) * Fc(j) =e= sum(i, q(i,j,k));

* Eqs. 9-10: the balance of each branch through an exchanger.
Equation eq09_hot_branch(i,j,k), eq10_cold_branch(i,j,k);
eq09_hot_branch(i,j,k)$(stage(k) and Fh(i)) .. (th(i,k) - ths(i,j,k)) * rh(i,j,k) * Fh(i) =e= q(i,j,k);
eq10_cold_branch(i,j,k)$(stage(k) and Fc(j)) .. (tcs(i,j,k) - tc(j,k + 1)) * rc(i,j,k) * Fc(j) =e= q(i,j,k);

* Eqs. 11-12: the branches carry the whole stream. One through an absent exchanger passes the stage by.
Equation eq11_hot_split(i,k), eq12_cold_split(j,k);
eq11_hot_split(i,k)$(stage(k)) .. sum(j, rh(i,j,k)) =e= 1;
eq12_cold_split(j,k)$(stage(k)) .. sum(i, rc(i,j,k)) =e= 1;

* Eqs. 13-14: the branches mix, at different temperatures, at the end of each stage.
Equation eq13_hot_mixer(i,k), eq14_cold_mixer(j,k);
eq13_hot_mixer(i,k)$(stage(k) and Fh(i)) .. sum(j, rh(i,j,k) * ths(i,j,k)) =e= th(i,k + 1);
eq14_cold_mixer(j,k)$(stage(k) and Fc(j)) .. sum(i, rc(i,j,k) * tcs(i,j,k)) =e= tc(j,k);

* Eqs. 15-20: streams enter at their supply temperatures and move towards their targets.
* Correction: Eq. 20 is printed with tc(i,1) for tc(j,1).
Equation eq15_hot_supply(i,k), eq16_cold_supply(j,k), eq17_hot_order(i,k), eq18_cold_order(j,k),
    eq19_hot_target(i,k), eq20_cold_target(j,k);
eq15_hot_supply(i,k)$(hot_end(k)) .. th(i,k) =e= Thin(i);
eq16_cold_supply(j,k)$(cold_end(k)) .. tc(j,k) =e= Tcin(j);
eq17_hot_order(i,k)$(stage(k)) .. th(i,k) =g= th(i,k + 1);
eq18_cold_order(j,k)$(stage(k)) .. tc(j,k) =g= tc(j,k + 1);
eq19_hot_target(i,k)$(cold_end(k)) .. th(i,k) =g= Thout(i);
eq20_cold_target(j,k)$(hot_end(k)) .. tc(j,k) =l= Tcout(j);

* Eqs. 21-22: utilities take each stream the rest of the way. Several on one stream work in parallel.
Equation eq21_cooling(i,k), eq22_heating(j,k);
eq21_cooling(i,k)$(cold_end(k) and Fh(i)) ..
    (th(i,k) - Thout(i)) * Fh(i) =e= sum(n, qw(i,n)) + left_h(i)$(soft_h(i));
eq22_heating(j,k)$(hot_end(k) and Fc(j)) ..
    (Tcout(j) - tc(j,k)) * Fc(j) =e= sum(m, qs(m,j)) + left_c(j)$(soft_c(j));

* Eqs. 23-25: only a unit that exists has a duty.
Equation eq23_exchanger_duty(i,j,k), eq24_heater_duty(m,j), eq25_cooler_duty(i,n);
eq23_exchanger_duty(i,j,k)$(stage(k)) .. q(i,j,k) =l= y(i,j,k) * min(Qh(i), Qc(j));
eq24_heater_duty(m,j) .. qs(m,j) =l= ys(m,j) * sum(jj, Qc(jj));
eq25_cooler_duty(i,n) .. qw(i,n) =l= yw(i,n) * sum(ii, Qh(ii));

* Eqs. 26-28: a unit that exists has at least the minimum area, which is 1 m2 in the paper.
Equation eq26_exchanger_minimum(i,j,k), eq27_heater_minimum(m,j), eq28_cooler_minimum(i,n);
eq26_exchanger_minimum(i,j,k)$(stage(k)) .. area(i,j,k) =g= Amin * y(i,j,k);
eq27_heater_minimum(m,j) .. areas(m,j) =g= Amin * ys(m,j);
eq28_cooler_minimum(i,n) .. areaw(i,n) =g= Amin * yw(i,n);

* Eqs. 29-32: the temperature differences at the ends of each unit, as equalities.
* Corrections: Eq. 30 is printed with dte for dtc, and the big-Ms are enlarged where the printed ones fall short.
Equation eq29_hot_end(i,j,k), eq30_cold_end(i,j,k), eq31_heater_end(m,j,k), eq32_cooler_end(i,n,k);
eq29_hot_end(i,j,k)$(stage(k)) .. dth(i,j,k) =e= th(i,k) - tcs(i,j,k) + bigM(i,j) * (1 - y(i,j,k));
eq30_cold_end(i,j,k)$(stage(k)) .. dtc(i,j,k) =e= ths(i,j,k) - tc(j,k + 1) + bigM(i,j) * (1 - y(i,j,k));
eq31_heater_end(m,j,k)$(hot_end(k)) .. dts(m,j) =e= Tsout(m) - tc(j,k) + bigM_s(m,j) * (1 - ys(m,j));
eq32_cooler_end(i,n,k)$(cold_end(k)) .. dtw(i,n) =e= th(i,k) - Twout(n) + bigM_w(i,n) * (1 - yw(i,n));

* Eqs. 38-40: areas, with Chen's mean temperature difference. A barred unit's bounds hold its area at zero.
Equation eq38_exchanger_chen(i,j,k), eq39_heater_chen(m,j), eq40_cooler_chen(i,n);
eq38_exchanger_chen(i,j,k)$(stage(k) and ok(i,j) and (not exact)) ..
    q(i,j,k) =e= Co(i,j) * area(i,j,k) * rPower(dth(i,j,k) * dtc(i,j,k) * (dth(i,j,k) + dtc(i,j,k)) / 2, 1 / 3);
eq39_heater_chen(m,j)$(ok_s(m,j) and (not soft_c(j)) and (not exact)) ..
    qs(m,j) =e= Co_s(m,j) * areas(m,j)
    * rPower(dts(m,j) * (Tsin(m) - Tcout(j)) * (dts(m,j) + (Tsin(m) - Tcout(j))) / 2, 1 / 3);
eq40_cooler_chen(i,n)$(ok_w(i,n) and (not soft_h(i)) and (not exact)) ..
    qw(i,n) =e= Co_w(i,n) * areaw(i,n)
    * rPower(dtw(i,n) * (Thout(i) - Twin(n)) * (dtw(i,n) + (Thout(i) - Twin(n))) / 2, 1 / 3);

* Eqs. 38-40 with the exact log mean, which the paper does not use.
* For end differences A and B, (A-B)/ln(A/B) is 0/0 at A = B. Its equal sqrt(AB) sinh(x)/x is used instead, with x =
* ln(A/B)/2 kept just clear of zero.
Equation eq38_exchanger_exact(i,j,k), eq39_heater_exact(m,j), eq40_cooler_exact(i,n);
eq38_exchanger_exact(i,j,k)$(stage(k) and ok(i,j) and exact) ..
    q(i,j,k) =e= Co(i,j) * area(i,j,k)
    * (sqrt(dth(i,j,k) * dtc(i,j,k))
        * (exp(sqrt(sqr(log(dth(i,j,k) / dtc(i,j,k))) / 4 + 1e-07))
        - exp((-sqrt(sqr(log(dth(i,j,k) / dtc(i,j,k))) / 4 + 1e-07))))
        / (2 * sqrt(sqr(log(dth(i,j,k) / dtc(i,j,k))) / 4 + 1e-07)));
eq39_heater_exact(m,j)$(ok_s(m,j) and (not soft_c(j)) and exact) ..
    qs(m,j) =e= Co_s(m,j) * areas(m,j)
    * (sqrt(dts(m,j) * (Tsin(m) - Tcout(j)))
        * (exp(sqrt(sqr(log(dts(m,j) / (Tsin(m) - Tcout(j)))) / 4 + 1e-07))
        - exp((-sqrt(sqr(log(dts(m,j) / (Tsin(m) - Tcout(j)))) / 4 + 1e-07))))
        / (2 * sqrt(sqr(log(dts(m,j) / (Tsin(m) - Tcout(j)))) / 4 + 1e-07)));
eq40_cooler_exact(i,n)$(ok_w(i,n) and (not soft_h(i)) and exact) ..
    qw(i,n) =e= Co_w(i,n) * areaw(i,n)
    * (sqrt(dtw(i,n) * (Thout(i) - Twin(n)))
        * (exp(sqrt(sqr(log(dtw(i,n) / (Thout(i) - Twin(n)))) / 4 + 1e-07))
        - exp((-sqrt(sqr(log(dtw(i,n) / (Thout(i) - Twin(n)))) / 4 + 1e-07))))
        / (2 * sqrt(sqr(log(dtw(i,n) / (Thout(i) - Twin(n)))) / 4 + 1e-07)));

* Ours: a utility's maximum duty, and a pair's minimum.
Equation most_heating(m), most_cooling(n), least_exchange(i,j), least_heating(m,j), least_cooling(i,n);
most_heating(m)$(Qmax_s(m)) .. sum(j, qs(m,j)) =l= Qmax_s(m);
most_cooling(n)$(Qmax_w(n)) .. sum(i, qw(i,n)) =l= Qmax_w(n);
least_exchange(i,j)$(Qmin(i,j)) .. sum(k$(stage(k)), q(i,j,k)) =g= Qmin(i,j);
least_heating(m,j)$(Qmin_s(m,j)) .. qs(m,j) =g= Qmin_s(m,j);
least_cooling(i,n)$(Qmin_w(i,n)) .. qw(i,n) =g= Qmin_w(i,n);

* Ours: a stream splits into no more than Bmax branches, in a stage or among utilities.
Equation hot_branches(i,k), cold_branches(j,k), heater_branches(j), cooler_branches(i);
hot_branches(i,k)$(stage(k) and Bmax) .. sum(j, y(i,j,k)) =l= Bmax;
cold_branches(j,k)$(stage(k) and Bmax) .. sum(i, y(i,j,k)) =l= Bmax;
heater_branches(j)$(Bmax) .. sum(m, ys(m,j)) =l= Bmax;
cooler_branches(i)$(Bmax) .. sum(n, yw(i,n)) =l= Bmax;

* Ours: a soft stream may stop short, so the outlet of its heater or cooler varies as the inlet does.
Equation soft_heater_end(m,j), soft_cooler_end(i,n);
soft_heater_end(m,j)$(soft_c(j)) ..
    dts_out(m,j) =e= Tsin(m) - Tcout(j) + left_c(j) / Qc(j) * (Tcout(j) - Tcin(j)) + bigM_s(m,j) * (1 - ys(m,j));
soft_cooler_end(i,n)$(soft_h(i)) ..
    dtw_out(i,n) =e= Thout(i) - Twin(n) + left_h(i) / Qh(i) * (Thin(i) - Thout(i)) + bigM_w(i,n) * (1 - yw(i,n));

* Ours: Eqs. 39-40 for a soft stream, with that outlet.
Equation soft_heater_chen(m,j), soft_cooler_chen(i,n), soft_heater_exact(m,j), soft_cooler_exact(i,n);
soft_heater_chen(m,j)$(ok_s(m,j) and soft_c(j) and (not exact)) ..
    qs(m,j) =e= Co_s(m,j) * areas(m,j) * rPower(dts(m,j) * dts_out(m,j) * (dts(m,j) + dts_out(m,j)) / 2, 1 / 3);
soft_cooler_chen(i,n)$(ok_w(i,n) and soft_h(i) and (not exact)) ..
    qw(i,n) =e= Co_w(i,n) * areaw(i,n) * rPower(dtw(i,n) * dtw_out(i,n) * (dtw(i,n) + dtw_out(i,n)) / 2, 1 / 3);
soft_heater_exact(m,j)$(ok_s(m,j) and soft_c(j) and exact) ..
    qs(m,j) =e= Co_s(m,j) * areas(m,j)
    * (sqrt(dts(m,j) * dts_out(m,j))
        * (exp(sqrt(sqr(log(dts(m,j) / dts_out(m,j))) / 4 + 1e-07))
        - exp((-sqrt(sqr(log(dts(m,j) / dts_out(m,j))) / 4 + 1e-07))))
        / (2 * sqrt(sqr(log(dts(m,j) / dts_out(m,j))) / 4 + 1e-07)));
soft_cooler_exact(i,n)$(ok_w(i,n) and soft_h(i) and exact) ..
    qw(i,n) =e= Co_w(i,n) * areaw(i,n)
    * (sqrt(dtw(i,n) * dtw_out(i,n))
        * (exp(sqrt(sqr(log(dtw(i,n) / dtw_out(i,n))) / 4 + 1e-07))
        - exp((-sqrt(sqr(log(dtw(i,n) / dtw_out(i,n))) / 4 + 1e-07))))
        / (2 * sqrt(sqr(log(dtw(i,n) / dtw_out(i,n))) / 4 + 1e-07)));

* The model: all the equations above.
Model hen / eq04_cost, eq05_hot_stream, eq06_cold_stream, eq07_hot_stage, eq08_cold_stage, eq09_hot_branch,
    eq10_cold_branch, eq11_hot_split, eq12_cold_split, eq13_hot_mixer, eq14_cold_mixer, eq15_hot_supply,
    eq16_cold_supply, eq17_hot_order, eq18_cold_order, eq19_hot_target, eq20_cold_target, eq21_cooling,
    eq22_heating, eq23_exchanger_duty, eq24_heater_duty, eq25_cooler_duty, eq26_exchanger_minimum,
    eq27_heater_minimum, eq28_cooler_minimum, eq29_hot_end, eq30_cold_end, eq31_heater_end, eq32_cooler_end,
    eq38_exchanger_chen, eq39_heater_chen, eq40_cooler_chen, eq38_exchanger_exact, eq39_heater_exact,
    eq40_cooler_exact, most_heating, most_cooling, least_exchange, least_heating, least_cooling, hot_branches,
    cold_branches, heater_branches, cooler_branches, soft_heater_end, soft_cooler_end, soft_heater_chen,
    soft_cooler_chen, soft_heater_exact, soft_cooler_exact /;

* ==== The warm-up (ours) ====

* An easier model picks the units, and the paper's model starts from them. Nothing here changes the model above.

* Eqs. 5-6 follow from Eqs. 7-8, 15-16 and 21-22, except for a stream at one temperature.
Equation latent_hot(i), latent_cold(j);
latent_hot(i)$(Lh(i)) .. Lh(i) =e= sum((k,j)$(stage(k)), q(i,j,k)) + sum(n, qw(i,n)) + left_h(i);
latent_cold(j)$(Lc(j)) .. Lc(j) =e= sum((k,i)$(stage(k)), q(i,j,k)) + sum(m, qs(m,j)) + left_c(j);

* The paper's model without the rows that its other rows and its bounds imply. It has the same solutions.
Model lean / eq04_cost, eq07_hot_stage, eq08_cold_stage, eq09_hot_branch, eq10_cold_branch, eq11_hot_split,
    eq12_cold_split, eq15_hot_supply, eq16_cold_supply, eq21_cooling, eq22_heating, eq23_exchanger_duty,
    eq24_heater_duty, eq25_cooler_duty, eq26_exchanger_minimum, eq27_heater_minimum, eq28_cooler_minimum,
    eq29_hot_end, eq30_cold_end, eq31_heater_end, eq32_cooler_end, eq38_exchanger_chen, eq39_heater_chen,
    eq40_cooler_chen, eq38_exchanger_exact, eq39_heater_exact, eq40_cooler_exact, most_heating, most_cooling,
    least_exchange, least_heating, least_cooling, hot_branches, cold_branches, heater_branches, cooler_branches,
    soft_heater_end, soft_cooler_end, soft_heater_chen, soft_cooler_chen, soft_heater_exact, soft_cooler_exact,
    latent_hot, latent_cold /;

* What only the warm-up uses.
Parameter
    warm_stages  "Most stages that this warm-up uses",
    warm_spread  "How far a branch may stop short of its mixer, as a share of the stream's range",
    warm_linear  "1 if this warm-up prices every unit by the slopes at its typical area",
    warm_size    "Typical duty of a unit in this warm-up, as a share of its largest",
    warm_scale   "Rough yearly cost of the plant",
    warm_area(i,j) "Typical area of this exchanger, m2",
    warm_area_s(m,j) "Typical area of this heater, m2",
    warm_area_w(i,n) "Typical area of this cooler, m2";
Free Variable
    warm_cost    "Total annualized cost, in percent of warm_scale";
Positive Variable
    warm_y(i,j,k) "Continuous copy of y",
    warm_ys(m,j) "Continuous copy of ys",
    warm_yw(i,n) "Continuous copy of yw";

* Only the first warm_stages stages are used, and an empty stage comes last: that spares the MIP solver copies.
Equation warm_unused(k), warm_order(k);
warm_unused(k)$(stage(k) and ord(k) > warm_stages) .. sum((i,j), y(i,j,k)) =l= 0;
warm_order(k)$(ord(k) < card(k) - 1) .. sum((i,j), y(i,j,k + 1)) =l= card(i) * card(j) * sum((i,j), y(i,j,k));

* Eqs. 29-30. Without a spread, mixing is isothermal: every branch leaves at the temperature of the mixer.
Equation warm_hot_end(i,j,k), warm_cold_end(i,j,k);
warm_hot_end(i,j,k)$(stage(k)) ..
    dth(i,j,k) =e= th(i,k) - (tc(j,k)$((not warm_spread)) + tcs(i,j,k)$(warm_spread)) + bigM(i,j) * (1 - y(i,j,k));
warm_cold_end(i,j,k)$(stage(k)) ..
    dtc(i,j,k) =e= th(i,k + 1)$((not warm_spread)) + ths(i,j,k)$(warm_spread) - tc(j,k + 1)
    + bigM(i,j) * (1 - y(i,j,k));

* With a spread: Eqs. 9-12, with the balances as inequalities.
* An absent exchanger counts as having the whole flow, so that its linearization bars no duty. Three linear rows go
* with each balance. A branch has no more than the whole flow, goes no further than EMAT allows, and stops short of
* its mixer by no more than the spread.
Equation warm_hot_branch(i,j,k), warm_hot_whole(i,j,k), warm_hot_reach(i,j,k), warm_hot_short(i,j,k),
    warm_hot_split(i,k), warm_cold_branch(i,j,k), warm_cold_whole(i,j,k), warm_cold_reach(i,j,k),
    warm_cold_short(i,j,k), warm_cold_split(j,k);
warm_hot_branch(i,j,k)$(stage(k) and ok(i,j) and Fh(i) and warm_spread) ..
    (q(i,j,k) - Fh(i) * (th(i,k) - ths(i,j,k)) * (rh(i,j,k) + 1 - warm_y(i,j,k))) / Qh(i) =l= 0;
warm_hot_whole(i,j,k)$(stage(k) and ok(i,j) and Fh(i) and warm_spread) ..
    q(i,j,k) =l= Fh(i) * (th(i,k) - ths(i,j,k));
warm_hot_reach(i,j,k)$(stage(k) and ok(i,j) and Fh(i) and warm_spread) ..
    q(i,j,k) =l= rh(i,j,k) * min(Qh(i), Fh(i) * (Thin(i) - Tcin(j) - EMAT_pair(i,j)));
warm_hot_short(i,j,k)$(stage(k) and ok(i,j) and Fh(i) and warm_spread) ..
    ths(i,j,k) - th(i,k + 1) =l= Qh(i) / Fh(i) * (warm_spread + 1 - y(i,j,k));
warm_hot_split(i,k)$(stage(k) and warm_spread) .. sum(j, rh(i,j,k)) =e= 1;
warm_cold_branch(i,j,k)$(stage(k) and ok(i,j) and Fc(j) and warm_spread) ..
    (q(i,j,k) - Fc(j) * (tcs(i,j,k) - tc(j,k + 1)) * (rc(i,j,k) + 1 - warm_y(i,j,k))) / Qc(j) =l= 0;
warm_cold_whole(i,j,k)$(stage(k) and ok(i,j) and Fc(j) and warm_spread) ..
    q(i,j,k) =l= Fc(j) * (tcs(i,j,k) - tc(j,k + 1));
warm_cold_reach(i,j,k)$(stage(k) and ok(i,j) and Fc(j) and warm_spread) ..
    q(i,j,k) =l= rc(i,j,k) * min(Qc(j), Fc(j) * (Thin(i) - Tcin(j) - EMAT_pair(i,j)));
warm_cold_short(i,j,k)$(stage(k) and ok(i,j) and Fc(j) and warm_spread) ..
    tc(j,k) - tcs(i,j,k) =l= Qc(j) / Fc(j) * (warm_spread + 1 - y(i,j,k));
warm_cold_split(j,k)$(stage(k) and warm_spread) .. sum(i, rc(i,j,k)) =e= 1;

* Eqs. 38-40 as inequalities, so that a linearization always faces the right way.
* Two linear rows go with each. No unit does better than across the difference of its two inlets. And a unit has the
* duty that fills the minimum area, by the arithmetic mean difference, which errs on the safe side.
Equation warm_exchanger_area(i,j,k), warm_exchanger_best(i,j,k), warm_exchanger_least(i,j,k),
    warm_heater_area(m,j), warm_heater_best(m,j), warm_heater_least(m,j), warm_cooler_area(i,n),
    warm_cooler_best(i,n), warm_cooler_least(i,n);
warm_exchanger_area(i,j,k)$(stage(k) and ok(i,j)) ..
    (q(i,j,k) - Co(i,j) * area(i,j,k) * rPower(dth(i,j,k) * dtc(i,j,k) * (dth(i,j,k) + dtc(i,j,k)) / 2, 1 / 3))
    / min(Qh(i), Qc(j)) =l= 0;
warm_exchanger_best(i,j,k)$(stage(k) and ok(i,j)) .. q(i,j,k) =l= Co(i,j) * area(i,j,k) * (Thin(i) - Tcin(j));
warm_exchanger_least(i,j,k)$(stage(k) and ok(i,j)) ..
    q(i,j,k) =g= Amin * Co(i,j)
    * ((dth(i,j,k) + dtc(i,j,k)) / 2 - (Thin(i) - Tcin(j) + bigM(i,j)) * (1 - y(i,j,k)));
warm_heater_area(m,j)$(ok_s(m,j)) ..
    (qs(m,j) - Co_s(m,j) * areas(m,j)
        * rPower(dts(m,j) * ((Tsin(m) - Tcout(j))$((not soft_c(j))) + dts_out(m,j)$(soft_c(j)))
        * (dts(m,j) + ((Tsin(m) - Tcout(j))$((not soft_c(j))) + dts_out(m,j)$(soft_c(j)))) / 2, 1 / 3))
    / Qc(j) =l= 0;
warm_heater_best(m,j)$(ok_s(m,j)) .. qs(m,j) =l= Co_s(m,j) * areas(m,j) * (Tsin(m) - Tcin(j));
warm_heater_least(m,j)$(ok_s(m,j)) ..
    qs(m,j) =g= Amin * Co_s(m,j)
    * ((dts(m,j) + ((Tsin(m) - Tcout(j))$((not soft_c(j))) + dts_out(m,j)$(soft_c(j)))) / 2
        - (Tsin(m) - Tcin(j) + bigM_s(m,j)) * (1 - ys(m,j)));
warm_cooler_area(i,n)$(ok_w(i,n)) ..
    (qw(i,n) - Co_w(i,n) * areaw(i,n)
        * rPower(dtw(i,n) * ((Thout(i) - Twin(n))$((not soft_h(i))) + dtw_out(i,n)$(soft_h(i)))
        * (dtw(i,n) + ((Thout(i) - Twin(n))$((not soft_h(i))) + dtw_out(i,n)$(soft_h(i)))) / 2, 1 / 3))
    / Qh(i) =l= 0;
warm_cooler_best(i,n)$(ok_w(i,n)) .. qw(i,n) =l= Co_w(i,n) * areaw(i,n) * (Thin(i) - Twin(n));
warm_cooler_least(i,n)$(ok_w(i,n)) ..
    qw(i,n) =g= Amin * Co_w(i,n)
    * ((dtw(i,n) + ((Thout(i) - Twin(n))$((not soft_h(i))) + dtw_out(i,n)$(soft_h(i)))) / 2
        - (Thin(i) - Twin(n) + bigM_w(i,n)) * (1 - yw(i,n)));

* Eq. 4 with area^c y^(1-c) for area^c, which is the same where y is 0 or 1.
* Its slopes split a unit's cost into a fixed charge and a price for area: at the unit's own area if it exists, and
* at a typical one if it does not. The copy of y keeps the binary itself linear, which DICOPT needs.
* Slopes taken at a small area overprice the same unit at a large one. So some warm-ups use the typical ones alone.
Equation warm_exchanger_copy(i,j,k), warm_heater_copy(m,j), warm_cooler_copy(i,n), warm_objective, warm_total;
warm_exchanger_copy(i,j,k)$(stage(k) and ok(i,j)) .. warm_y(i,j,k) =e= y(i,j,k);
warm_heater_copy(m,j)$(ok_s(m,j)) .. warm_ys(m,j) =e= ys(m,j);
warm_cooler_copy(i,n)$(ok_w(i,n)) .. warm_yw(i,n) =e= yw(i,n);
warm_objective ..
    warm_cost =e= 100 * (sum((m,j), Cm(m) * qs(m,j)) + sum((i,n), Cn(n) * qw(i,n))
        + r * sum((i,j,k)$(stage(k) and ok(i,j)), a_pair(i,j) * y(i,j,k)
        + b_pair(i,j) * ((rPower(area(i,j,k) + 0.001 * warm_area(i,j), c_pair(i,j))
        * rPower(warm_y(i,j,k) + 0.001, 1 - c_pair(i,j))
        - 0.001 * rPower(warm_area(i,j), c_pair(i,j)))$((not warm_linear))
        + (rPower(warm_area(i,j), c_pair(i,j))
        * ((1 - c_pair(i,j)) * y(i,j,k) + c_pair(i,j) * area(i,j,k) / warm_area(i,j)))$(warm_linear)))
        + r * sum((m,j)$(ok_s(m,j)), a_pair_s(m,j) * ys(m,j)
        + b_pair_s(m,j)
        * ((rPower(areas(m,j) + 0.001 * warm_area_s(m,j), c_pair_s(m,j))
        * rPower(warm_ys(m,j) + 0.001, 1 - c_pair_s(m,j))
        - 0.001 * rPower(warm_area_s(m,j), c_pair_s(m,j)))$((not warm_linear))
        + (rPower(warm_area_s(m,j), c_pair_s(m,j))
        * ((1 - c_pair_s(m,j)) * ys(m,j) + c_pair_s(m,j) * areas(m,j) / warm_area_s(m,j)))$(warm_linear)))
        + r * sum((i,n)$(ok_w(i,n)), a_pair_w(i,n) * yw(i,n)
        + b_pair_w(i,n)
        * ((rPower(areaw(i,n) + 0.001 * warm_area_w(i,n), c_pair_w(i,n))
        * rPower(warm_yw(i,n) + 0.001, 1 - c_pair_w(i,n))
        - 0.001 * rPower(warm_area_w(i,n), c_pair_w(i,n)))$((not warm_linear))
        + (rPower(warm_area_w(i,n), c_pair_w(i,n))
        * ((1 - c_pair_w(i,n)) * yw(i,n) + c_pair_w(i,n) * areaw(i,n) / warm_area_w(i,n)))$(warm_linear))))
    / warm_scale;
warm_total .. TAC =e= warm_cost * warm_scale / 100;

* The easier model: those rows in place of the paper's on branches, areas and cost.
Model warm / eq07_hot_stage, eq08_cold_stage, eq15_hot_supply, eq16_cold_supply, eq21_cooling, eq22_heating,
    eq23_exchanger_duty, eq24_heater_duty, eq25_cooler_duty, eq26_exchanger_minimum, eq27_heater_minimum,
    eq28_cooler_minimum, eq31_heater_end, eq32_cooler_end, most_heating, most_cooling, least_exchange,
    least_heating, least_cooling, hot_branches, cold_branches, heater_branches, cooler_branches, soft_heater_end,
    soft_cooler_end, latent_hot, latent_cold, warm_unused, warm_order, warm_hot_end, warm_cold_end,
    warm_hot_branch, warm_hot_whole, warm_hot_reach, warm_hot_short, warm_hot_split, warm_cold_branch,
    warm_cold_whole, warm_cold_reach, warm_cold_short, warm_cold_split, warm_exchanger_area, warm_exchanger_best,
    warm_exchanger_least, warm_heater_area, warm_heater_best, warm_heater_least, warm_cooler_area,
    warm_cooler_best, warm_cooler_least, warm_exchanger_copy, warm_heater_copy, warm_cooler_copy, warm_objective,
    warm_total /;

* ==== Solver ====

* Any other MINLP solver may be named here, such as sbb. Nothing else has to change.
* DICOPT calls an NLP and a MIP solver. To choose them, add lines such as: option nlp = ipopt; option mip = highs;
option minlp = dicopt;

* For each model: the evaluation errors that are tolerated, and no basis carried over from the start before.
hen.domLim = 1000;
hen.bRatio = 1;
warm.domLim = 1000;
warm.bRatio = 1;
lean.domLim = 1000;
lean.bRatio = 1;

option limRow = 0;
option limCol = 0;
option solPrint = off;

Scalar seconds_a_solve "Longest time for one solve" / 60 /;

* ==== Options and time ====

* DICOPT's usual stopping rules assume a convex model. With stop 0 it goes on for all the cycles.
* After a master problem that mipreslim cuts short, the next may come out better, which epsmip allows.
$onEcho > dicopt.op9
stop 0
maxcycles 20
$offEcho
hen.optFile = 9;

$onEcho > dicopt.op8
stop 0
maxcycles 10
epsmip 1e+09
mipreslim 12
$offEcho
warm.optFile = 8;

* Seconds for the whole run, which the periods share.
Scalar seconds_in_all / inf /;

* ==== Results ====

Set
    attempt     "Starts: warm-ups, then one for each level of the split fractions" / w1*w5, s0*s10 /,
    setting     "What tells the warm-ups apart" / stages, spread, size, linear /,
    ending      "Columns of the attempts" / model_status, solve_status, network_cost /,
    total       "Columns of the summary" / cost, capital, utilities, warm_up, start_split, solved /,
    detail      "Columns of a network" / duty_kW, area_m2, hot_frac, cold_frac, hot_in, hot_out, cold_in, cold_out /,
    unsolved(p) "Periods in which no start gave a network";

Parameter
    plan(attempt,setting)      "The settings of each warm-up" /
        w1.stages 2, w1.spread 0, w1.size 0.3, w1.linear 0
        w2.stages 3, w2.spread 0.1, w2.size 1, w2.linear 1
        w3.stages 3, w3.spread 0, w3.size 0.5, w3.linear 0
        w4.stages 4, w4.spread 0.1, w4.size 0.3, w4.linear 0
        w5.stages 100, w5.spread 0, w5.size 0.1, w5.linear 0
    /,
    outcome                    "Model status of the last solve",
    best                       "Least cost so far in this period",
    deadline                   "When this period's time ends, in seconds from the start of the run",
    attempts(p,attempt,ending) "How each start ended",
    summary(p,total)           "Yearly costs of each network alone, its start, and the number of starts solved",
    exchangers(p,i,j,k,detail) "Exchangers, with temperatures in K",
    heaters(p,m,j,detail)      "Heaters, with temperatures in K",
    coolers(p,i,n,detail)      "Coolers, with temperatures in K";

* ==== Solve each period ====

loop(p,
    Thin(i) = Thin_p(p,i);
    Thout(i) = Thout_p(p,i);
    Fh(i) = Fh_p(p,i);
    Lh(i) = Lh_p(p,i);
    hh(i) = hh_p(p,i);
    Tcin(j) = Tcin_p(p,j);
    Tcout(j) = Tcout_p(p,j);
    Fc(j) = Fc_p(p,j);
    Lc(j) = Lc_p(p,j);
    hc(j) = hc_p(p,j);
    Tsin(m) = Tsin_p(p,m);
    Tsout(m) = Tsout_p(p,m);
    Cm(m) = Cm_p(p,m);
    hs(m) = hs_p(p,m);
    Twin(n) = Twin_p(p,n);
    Twout(n) = Twout_p(p,n);
    Cn(n) = Cn_p(p,n);
    hw(n) = hw_p(p,n);
    U(i,j) = U_p(p,i,j);
    U_s(m,j) = U_s_p(p,m,j);
    U_w(i,n) = U_w_p(p,i,n);
    ban(i,j) = ban_p(p,i,j);
    ban_s(m,j) = ban_s_p(p,m,j);
    ban_w(i,n) = ban_w_p(p,i,n);
    soft_h(i) = soft_h_p(p,i);
    soft_c(j) = soft_c_p(p,j);
    Qmax_s(m) = Qmax_s_p(p,m);
    Qmax_w(n) = Qmax_w_p(p,n);
    EMAT_own(i,j) = EMAT_own_p(p,i,j);
    EMAT_own_s(m,j) = EMAT_own_s_p(p,m,j);
    EMAT_own_w(i,n) = EMAT_own_w_p(p,i,n);
    Qmin(i,j) = Qmin_p(p,i,j);
    Qmin_s(m,j) = Qmin_s_p(p,m,j);
    Qmin_w(i,n) = Qmin_w_p(p,i,n);
    law(i,j) = law_p(p,i,j);
    law_s(m,j) = law_s_p(p,m,j);
    law_w(i,n) = law_w_p(p,i,n);
    a_own(i,j) = a_own_p(p,i,j);
    a_own_s(m,j) = a_own_s_p(p,m,j);
    a_own_w(i,n) = a_own_w_p(p,i,n);
    b_own(i,j) = b_own_p(p,i,j);
    b_own_s(m,j) = b_own_s_p(p,m,j);
    b_own_w(i,n) = b_own_w_p(p,i,n);
    c_own(i,j) = c_own_p(p,i,j);
    c_own_s(m,j) = c_own_s_p(p,m,j);
    c_own_w(i,n) = c_own_w_p(p,i,n);

*   The duty of each stream: sensible as in the paper, or latent for a stream at one temperature.
    Qh(i) = Fh(i) * (Thin(i) - Thout(i)) + Lh(i);
    Qc(j) = Fc(j) * (Tcout(j) - Tcin(j)) + Lc(j);

*   Eqs. 1-3: overall coefficients from film coefficients, where the data give none.
    Co(i,j) = U(i,j);
    Co_s(m,j) = U_s(m,j);
    Co_w(i,n) = U_w(i,n);
    Co(i,j)$((not U(i,j)) and hh(i) and hc(j)) = 1 / (1 / hh(i) + 1 / hc(j));
    Co_s(m,j)$((not U_s(m,j)) and hs(m) and hc(j)) = 1 / (1 / hs(m) + 1 / hc(j));
    Co_w(i,n)$((not U_w(i,n)) and hh(i) and hw(n)) = 1 / (1 / hh(i) + 1 / hw(n));

*   Ours: a pair may have an approach and a cost law of its own. In the paper all have EMAT, a, b and c.
    EMAT_pair(i,j) = EMAT$((not EMAT_own(i,j))) + EMAT_own(i,j)$(EMAT_own(i,j));
    a_pair(i,j) = a$((not law(i,j))) + a_own(i,j)$(law(i,j));
    b_pair(i,j) = b$((not law(i,j))) + b_own(i,j)$(law(i,j));
    c_pair(i,j) = c$((not law(i,j))) + c_own(i,j)$(law(i,j));
    EMAT_pair_s(m,j) = EMAT$((not EMAT_own_s(m,j))) + EMAT_own_s(m,j)$(EMAT_own_s(m,j));
    a_pair_s(m,j) = a_s$((not law_s(m,j))) + a_own_s(m,j)$(law_s(m,j));
    b_pair_s(m,j) = b_s$((not law_s(m,j))) + b_own_s(m,j)$(law_s(m,j));
    c_pair_s(m,j) = c_s$((not law_s(m,j))) + c_own_s(m,j)$(law_s(m,j));
    EMAT_pair_w(i,n) = EMAT$((not EMAT_own_w(i,n))) + EMAT_own_w(i,n)$(EMAT_own_w(i,n));
    a_pair_w(i,n) = a_w$((not law_w(i,n))) + a_own_w(i,n)$(law_w(i,n));
    b_pair_w(i,n) = b_w$((not law_w(i,n))) + b_own_w(i,n)$(law_w(i,n));
    c_pair_w(i,n) = c_w$((not law_w(i,n))) + c_own_w(i,n)$(law_w(i,n));

*   A unit may exist if it has a coefficient, is not forbidden, and can keep EMAT.
*   Correction to Eqs. 39-40: the paper puts no bound on the end of a heater or cooler that the stream's target
*   fixes. A utility within EMAT of the target, or past it, is barred from that stream.
*   Ours: for a soft target, the nearest temperature at which the stream may stop counts in its place.
    ok(i,j) = 1$(Co(i,j) and (not ban(i,j)) and Thin(i) - Tcin(j) > EMAT_pair(i,j) - 1e-08);
    ok_s(m,j) = 1$(Co_s(m,j) and (not ban_s(m,j)) and Tsin(m)
            - (Tcout(j) - (soft_c(j) / Qc(j) * (Tcout(j) - Tcin(j)))$(soft_c(j))) > EMAT_pair_s(m,j) - 1e-08
            and Tsout(m) - Tcin(j) > EMAT_pair_s(m,j) - 1e-08);
    ok_w(i,n) = 1$(Co_w(i,n) and (not ban_w(i,n)) and Thout(i)
            + (soft_h(i) / Qh(i) * (Thin(i) - Thout(i)))$(soft_h(i)) - Twin(n) > EMAT_pair_w(i,n) - 1e-08
            and Thin(i) - Twout(n) > EMAT_pair_w(i,n) - 1e-08);

*   The big-Ms of Eqs. 29-32.
*   Correction: the printed value, the first of each pair, cannot lift an absent exchanger to EMAT once its hot
*   stream is well under its cold one. That is so for some pair in every published period, and where fluids barely
*   overlap the whole model is infeasible. The second value suffices at any temperatures.
    bigM(i,j) = max(Thin(i) - Tcin(j), EMAT_pair(i,j) + Tcout(j) - Thout(i));
    bigM_s(m,j) = max(Tsin(m) - Tcin(j), EMAT_pair_s(m,j) + Tcout(j) - Tsout(m));
    bigM_w(i,n) = max(Thin(i) - Twin(n), EMAT_pair_w(i,n) + Twout(n) - Thout(i));

*   Eq. 33: mmt, the upper bound of dth and dtc.
*   Correction: the printed least value, max Thin - max Tcin, excludes every published network. An absent unit needs
*   its big-M on top, which gives 2 (max Thin - min Tcin) where the printed big-Ms suffice.
    mmt = smax((i,j), max(EMAT_pair(i,j), Thin(i) - Tcin(j) + bigM(i,j)));

*   Eq. 34: the difference at the hot end of an exchanger lies between EMAT and mmt.
    dth.lo(i,j,k) = EMAT_pair(i,j);
    dth.up(i,j,k) = mmt;

*   Eq. 35: so does that at its cold end.
    dtc.lo(i,j,k) = EMAT_pair(i,j);
    dtc.up(i,j,k) = mmt;

*   Eq. 36: the difference where a stream enters a heater is at least EMAT.
*   Correction: the upper bound is printed without the big-M. With the equality 31 it would then force a heater onto
*   every stream. Round-off must not put it under EMAT, where GAMS would stop.
    dts.lo(m,j) = EMAT_pair_s(m,j);
    dts.up(m,j) = max(EMAT_pair_s(m,j), Tsin(m) - Tcin(j) + bigM_s(m,j));

*   Eq. 37: the same for a cooler, with the same correction.
    dtw.lo(i,n) = EMAT_pair_w(i,n);
    dtw.up(i,n) = max(EMAT_pair_w(i,n), Thin(i) - Twin(n) + bigM_w(i,n));

*   Eq. 41: the duty of an exchanger is not negative.
    q.lo(i,j,k) = 0;

*   Eq. 42: nor is that of a heater.
    qs.lo(m,j) = 0;

*   Eq. 43: nor is that of a cooler.
    qw.lo(i,n) = 0;

*   Eq. 44: nor is a cold stream's split fraction.
    rc.lo(i,j,k) = 0;

*   Eq. 45: nor is a hot stream's.
    rh.lo(i,j,k) = 0;

*   Appendix: every temperature, of a branch too, lies between its stream's supply and target.
    th.lo(i,k) = Thout(i);
    th.up(i,k) = Thin(i);
    ths.lo(i,j,k) = Thout(i);
    ths.up(i,j,k) = Thin(i);
    tc.lo(j,k) = Tcin(j);
    tc.up(j,k) = Tcout(j);
    tcs.lo(i,j,k) = Tcin(j);
    tcs.up(i,j,k) = Tcout(j);
    rh.up(i,j,k) = 1;
    rc.up(i,j,k) = 1;

*   A unit that is forbidden or impossible is fixed at zero. The area bounds that follow free the others.
    y.up(i,j,k) = 1$(ok(i,j));
    ys.up(m,j) = 1$(ok_s(m,j));
    yw.up(i,n) = 1$(ok_w(i,n));
    area.up(i,j,k) = 0;
    areas.up(m,j) = 0;
    areaw.up(i,n) = 0;

*   Appendix: an area is at most 10,000 m2, or Amax, such as the largest area of a published network.
*   The 10,000 m2 is raised where a unit could need more: its largest duty across EMAT.
    area.up(i,j,k)$(ok(i,j)) = max(10000, min(Qh(i), Qc(j)) / (Co(i,j) * EMAT_pair(i,j)));
    areas.up(m,j)$(ok_s(m,j)) = max(10000, Qc(j) / (Co_s(m,j) * EMAT_pair_s(m,j)));
    areaw.up(i,n)$(ok_w(i,n)) = max(10000, Qh(i) / (Co_w(i,n) * EMAT_pair_w(i,n)));
    area.up(i,j,k)$(ok(i,j) and Amax) = Amax;
    areas.up(m,j)$(ok_s(m,j) and Amax) = Amax;
    areaw.up(i,n)$(ok_w(i,n) and Amax) = Amax;

*   Ours: a soft stream leaves no more than it may, and the outlet of its heater or cooler keeps the approach.
    left_h.up(i) = soft_h(i);
    left_c.up(j) = soft_c(j);
    dts_out.lo(m,j) = EMAT_pair_s(m,j);
    dtw_out.lo(i,n) = EMAT_pair_w(i,n);

    best = inf;
    summary(p,total) = 0;
    unsolved(p) = yes;

*   The periods that are left share the time that is left. A solve may take a quarter of what its period still has.
    deadline = timeElapsed + (seconds_in_all - timeElapsed) / (card(p) - ord(p) + 1);

    loop(attempt,
        break$(timeElapsed > deadline);
        hen.resLim = min(seconds_a_solve, max(0.1, (deadline - timeElapsed) / 4));
        warm.resLim = hen.resLim;
        lean.resLim = hen.resLim;

        split = 0.5;
        split$(ord(attempt) > 5) = (ord(attempt) - 5 - 1) / 10;

*       Appendix: temperatures start evenly spaced from supply to target.
*       As printed, tcs starts above its bound in the first stage. GAMS moves a level into its bounds when it
*       solves.
        incth(i) = (Thin(i) - Thout(i)) / (card(k) - 1);
        inctc(j) = (Tcout(j) - Tcin(j)) / (card(k) - 1);
        th.l(i,k) = Thin(i) - incth(i) * (ord(k) - 1);
        tc.l(j,k) = Tcout(j) - inctc(j) * (ord(k) - 1);
        ths.l(i,j,k) = Thin(i) - incth(i) * ord(k);
        tcs.l(i,j,k) = Tcout(j) - inctc(j) * (ord(k) - 2);

*       Appendix: temperature differences start from the starting temperatures.
*       Corrections: the appendix reads those before it sets them, writes dtq and dtf for dth and dtc, and gives dts
*       and dtw stray indices. These two start as the stream's end against the utility. GAMS raises any under EMAT.
        dth.l(i,j,k) = th.l(i,k) - tc.l(j,k);
        dtc.l(i,j,k) = th.l(i,k) - tc.l(j,k);
        dts.l(m,j) = Tsout(m) - sum(k$(hot_end(k)), tc.l(j,k));
        dtw.l(i,n) = sum(k$(cold_end(k)), th.l(i,k)) - Twout(n);

*       Appendix: all split fractions start at one value, which is varied from 0 to 1 in steps of 0.1.
        rh.l(i,j,k) = split;
        rc.l(i,j,k) = split;

*       The appendix leaves the other variables at zero. They are reset, so that no start depends on the last.
        y.l(i,j,k) = 0;
        ys.l(m,j) = 0;
        yw.l(i,n) = 0;
        q.l(i,j,k) = 0;
        qs.l(m,j) = 0;
        qw.l(i,n) = 0;
        area.l(i,j,k) = 0;
        areas.l(m,j) = 0;
        areaw.l(i,n) = 0;
        TAC.l = 0;
        left_h.l(i) = 0;
        left_c.l(j) = 0;
        dts_out.l(m,j) = 0;
        dtw_out.l(i,n) = 0;

        if(ord(attempt) > 5,
            solve hen using minlp minimizing TAC;
            outcome = hen.modelStat;
            attempts(p,attempt,'solve_status') = hen.solveStat;
        );

        if(ord(attempt) <= 5,
            warm_stages = plan(attempt,'stages');
            warm_spread = plan(attempt,'spread');
            warm_size = plan(attempt,'size');
            warm_linear = plan(attempt,'linear');

*           The warm-up's scales come from the case. A typical difference is the geometric mean of the least and the
*           most.
            warm_area(i,j)$(ok(i,j)) = max(Amin,
                    warm_size * min(Qh(i), Qc(j)) / (Co(i,j) * sqrt(EMAT_pair(i,j) * (Thin(i) - Tcin(j)))));
            warm_area_s(m,j)$(ok_s(m,j)) = max(Amin,
                    warm_size * Qc(j) / (Co_s(m,j) * sqrt(EMAT_pair_s(m,j) * (Tsin(m) - Tcin(j)))));
            warm_area_w(i,n)$(ok_w(i,n)) = max(Amin,
                    warm_size * Qh(i) / (Co_w(i,n) * sqrt(EMAT_pair_w(i,n) * (Thin(i) - Twin(n)))));
            warm_scale = sum(j, Qc(j)) * smax(m, max(Cm(m), 0)) + sum(i, Qh(i)) * smax(n, max(Cn(n), (-Cn(n))))
                + r * sum((i,j)$(ok(i,j)), a_pair(i,j) + b_pair(i,j) * rPower(warm_area(i,j), c_pair(i,j)))
                + r * sum((m,j)$(ok_s(m,j)), a_pair_s(m,j)
                    + b_pair_s(m,j) * rPower(warm_area_s(m,j), c_pair_s(m,j)))
                + r * sum((i,n)$(ok_w(i,n)), a_pair_w(i,n)
                    + b_pair_w(i,n) * rPower(warm_area_w(i,n), c_pair_w(i,n)));
            warm_scale = warm_scale + 1$((not warm_scale));

*           The warm-up starts at the appendix's temperatures, with half of each unit there.
            y.l(i,j,k)$(stage(k) and ok(i,j)) = 0.5;
            warm_y.l(i,j,k) = y.l(i,j,k);
            area.l(i,j,k)$(stage(k) and ok(i,j)) = warm_area(i,j) / 2;
            ys.l(m,j)$(ok_s(m,j)) = 0.5;
            warm_ys.l(m,j) = ys.l(m,j);
            areas.l(m,j)$(ok_s(m,j)) = warm_area_s(m,j) / 2;
            yw.l(i,n)$(ok_w(i,n)) = 0.5;
            warm_yw.l(i,n) = yw.l(i,n);
            areaw.l(i,n)$(ok_w(i,n)) = warm_area_w(i,n) / 2;

            solve warm using minlp minimizing warm_cost;
            outcome = warm.modelStat;
            attempts(p,attempt,'solve_status') = warm.solveStat;

            if(outcome eq 1 or outcome eq 2 or outcome eq 7 or outcome eq 8,
*               The easier model's network as a point of the paper's. With isothermal mixing, flow divides as duty
*               does.
                y.l(i,j,k) = 1$(y.l(i,j,k) > 0.5);
                ys.l(m,j) = 1$(ys.l(m,j) > 0.5);
                yw.l(i,n) = 1$(yw.l(i,n) > 0.5);
                q.l(i,j,k)$((not y.l(i,j,k))) = 0;
                rh.l(i,j,k)$((not warm_spread) and sum(jj, q.l(i, jj, k)) > 0) = q.l(i,j,k)
                    / sum(jj, q.l(i, jj, k));
                rc.l(i,j,k)$((not warm_spread) and sum(ii, q.l(ii, j, k)) > 0) = q.l(i,j,k)
                    / sum(ii, q.l(ii, j, k));
                rh.l(i,j,k)$(sum(jj, q.l(i, jj, k)) <= 0) = 1 / card(j);
                rc.l(i,j,k)$(sum(ii, q.l(ii, j, k)) <= 0) = 1 / card(i);
                ths.l(i,j,k)$(stage(k) and (not warm_spread)) = th.l(i,k + 1);
                tcs.l(i,j,k)$(stage(k) and (not warm_spread)) = tc.l(j,k);
                ths.l(i,j,k)$(stage(k) and (not y.l(i,j,k))) = th.l(i,k);
                tcs.l(i,j,k)$(stage(k) and (not y.l(i,j,k))) = tc.l(j,k + 1);

*               For a start at a known network: the end differences that Eqs. 29-32 give at the other levels.
                dth.l(i,j,k)$(stage(k)) = th.l(i,k) - tcs.l(i,j,k) + bigM(i,j) * (1 - y.l(i,j,k));
                dtc.l(i,j,k)$(stage(k)) = ths.l(i,j,k) - tc.l(j,k + 1) + bigM(i,j) * (1 - y.l(i,j,k));
                dts.l(m,j) = Tsout(m) - sum(k$(hot_end(k)), tc.l(j,k)) + bigM_s(m,j) * (1 - ys.l(m,j));
                dtw.l(i,n) = sum(k$(cold_end(k)), th.l(i,k)) - Twout(n) + bigM_w(i,n) * (1 - yw.l(i,n));
                dts_out.l(m,j)$(soft_c(j)) = Tsin(m) - Tcout(j) + left_c.l(j) / Qc(j) * (Tcout(j) - Tcin(j))
                    + bigM_s(m,j) * (1 - ys.l(m,j));
                dtw_out.l(i,n)$(soft_h(i)) = Thout(i) - Twin(n) + left_h.l(i) / Qh(i) * (Thin(i) - Thout(i))
                    + bigM_w(i,n) * (1 - yw.l(i,n));

*               The units are held as they are while their duties and splits are settled, and then set free again.
                y.fx(i,j,k) = y.l(i,j,k);
                ys.fx(m,j) = ys.l(m,j);
                yw.fx(i,n) = yw.l(i,n);
                solve lean using minlp minimizing TAC;
                outcome = lean.modelStat;
                attempts(p,attempt,'solve_status') = lean.solveStat;
                y.lo(i,j,k) = 0;
                ys.lo(m,j) = 0;
                yw.lo(i,n) = 0;
                y.up(i,j,k) = 1$(ok(i,j));
                ys.up(m,j) = 1$(ok_s(m,j));
                yw.up(i,n) = 1$(ok_w(i,n));
            );
        );
        attempts(p,attempt,'model_status') = outcome;

*       Model statuses 1, 2, 7 and 8 come with a solution, also when the time has run out.
        if(outcome eq 1 or outcome eq 2 or outcome eq 7 or outcome eq 8,
            attempts(p,attempt,'network_cost') = TAC.l;
            unsolved(p) = no;
            summary(p,'solved') = summary(p,'solved') + 1;

            if(TAC.l < best,
                best = TAC.l;
                summary(p,'cost') = TAC.l;
                summary(p,'utilities') = sum((m,j), Cm(m) * qs.l(m,j)) + sum((i,n), Cn(n) * qw.l(i,n));
                summary(p,'capital') = TAC.l - summary(p,'utilities');
                summary(p,'warm_up') = ord(attempt)$(ord(attempt) <= 5);
                summary(p,'start_split') = split$(ord(attempt) > 5);

                exchangers(p,i,j,k,'duty_kW') = q.l(i,j,k);
                exchangers(p,i,j,k,'area_m2') = area.l(i,j,k);
                exchangers(p,i,j,k,'hot_frac') = rh.l(i,j,k);
                exchangers(p,i,j,k,'cold_frac') = rc.l(i,j,k);
                exchangers(p,i,j,k,'hot_in') = th.l(i,k);
                exchangers(p,i,j,k,'hot_out') = ths.l(i,j,k);
                exchangers(p,i,j,k,'cold_in') = tc.l(j,k + 1);
                exchangers(p,i,j,k,'cold_out') = tcs.l(i,j,k);
                exchangers(p,i,j,k,detail)$(y.l(i,j,k) < 0.5) = 0;

                heaters(p,m,j,'duty_kW') = qs.l(m,j);
                heaters(p,m,j,'area_m2') = areas.l(m,j);
                heaters(p,m,j,'hot_in') = Tsin(m);
                heaters(p,m,j,'hot_out') = Tsout(m);
                heaters(p,m,j,'cold_in') = sum(k$(hot_end(k)), tc.l(j,k));
                heaters(p,m,j,'cold_out') = Tcout(j);
                heaters(p,m,j,detail)$(ys.l(m,j) < 0.5) = 0;

                coolers(p,i,n,'duty_kW') = qw.l(i,n);
                coolers(p,i,n,'area_m2') = areaw.l(i,n);
                coolers(p,i,n,'hot_in') = sum(k$(cold_end(k)), th.l(i,k));
                coolers(p,i,n,'hot_out') = Thout(i);
                coolers(p,i,n,'cold_in') = Twin(n);
                coolers(p,i,n,'cold_out') = Twout(n);
                coolers(p,i,n,detail)$(yw.l(i,n) < 0.5) = 0;
            );
        );
    );
);

option attempts:1:2:1;
option summary:1:1:1;
option exchangers:3:4:1;
option heaters:3:3:1;
option coolers:3:3:1;
display attempts, summary, exchangers, heaters, coolers;

if(card(unsolved) > 0,
    display "No network was found in these periods. That does not prove that there is none.", unsolved;
);

* Checksum df2723b6. gamshen export will not overwrite this file once it has been edited.
