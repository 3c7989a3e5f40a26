* The heat exchanger network model of Miranda, Costa, Caballero and Ravagnani,
* Ind. Eng. Chem. Res. 2016, doi 10.1021/acs.iecr.6b01117. Equations carry the paper's numbers.
*
* Do not run this file. Run a data file, such as example1.gms, which includes it.
* Each period is solved from each of the appendix's starts, and its cheapest network is displayed.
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
    ban_w(i,n)   "1 forbids a cooler";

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

* The stages and the two ends of the superstructure.
stage(k) = 1$(ord(k) < card(k));
hot_end(k) = 1$(ord(k) eq 1);
cold_end(k) = 1$(ord(k) eq card(k));

* ==== Equations ====

* Eq. 4: annualized capital plus utilities. Heaters and coolers may have cost laws of their own.
* Area to the power c has an infinite slope at zero, so a millionth of a square metre is added to each area, and its
* cost is taken off again for an absent unit.
Equation eq04_cost;
eq04_cost ..
    TAC =e= r * sum((i,j,k)$(stage(k)), a * y(i,j,k)
        + b * (rPower(area(i,j,k) + 1e-06, c) - rPower(1e-06, c) * (1 - y(i,j,k))))
    + r * sum((m,j), a_s * ys(m,j)
        + b_s * (rPower(areas(m,j) + 1e-06, c_s) - rPower(1e-06, c_s) * (1 - ys(m,j))))
    + r * sum((i,n), a_w * yw(i,n)
        + b_w * (rPower(areaw(i,n) + 1e-06, c_w) - rPower(1e-06, c_w) * (1 - yw(i,n))))
    + sum((m,j), Cm(m) * qs(m,j)) + sum((i,n), Cn(n) * qw(i,n));

* Eqs. 5-6: each stream exchanges its whole duty. Lh and Lc are zero for the paper's streams.
Equation eq05_hot_stream(i), eq06_cold_stream(j);
eq05_hot_stream(i) .. (Thin(i) - Thout(i)) * Fh(i) + Lh(i) =e= sum((k,j)$(stage(k)), q(i,j,k)) + sum(n, qw(i,n));
eq06_cold_stream(j) .. (Tcout(j) - Tcin(j)) * Fc(j) + Lc(j) =e= sum((k,i)$(stage(k)), q(i,j,k)) + sum(m, qs(m,j));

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
eq21_cooling(i,k)$(cold_end(k) and Fh(i)) .. (th(i,k) - Thout(i)) * Fh(i) =e= sum(n, qw(i,n));
eq22_heating(j,k)$(hot_end(k) and Fc(j)) .. (Tcout(j) - tc(j,k)) * Fc(j) =e= sum(m, qs(m,j));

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
eq39_heater_chen(m,j)$(ok_s(m,j) and (not exact)) ..
    qs(m,j) =e= Co_s(m,j) * areas(m,j)
    * rPower(dts(m,j) * (Tsin(m) - Tcout(j)) * (dts(m,j) + (Tsin(m) - Tcout(j))) / 2, 1 / 3);
eq40_cooler_chen(i,n)$(ok_w(i,n) and (not exact)) ..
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
eq39_heater_exact(m,j)$(ok_s(m,j) and exact) ..
    qs(m,j) =e= Co_s(m,j) * areas(m,j)
    * (sqrt(dts(m,j) * (Tsin(m) - Tcout(j)))
        * (exp(sqrt(sqr(log(dts(m,j) / (Tsin(m) - Tcout(j)))) / 4 + 1e-07))
        - exp((-sqrt(sqr(log(dts(m,j) / (Tsin(m) - Tcout(j)))) / 4 + 1e-07))))
        / (2 * sqrt(sqr(log(dts(m,j) / (Tsin(m) - Tcout(j)))) / 4 + 1e-07)));
eq40_cooler_exact(i,n)$(ok_w(i,n) and exact) ..
    qw(i,n) =e= Co_w(i,n) * areaw(i,n)
    * (sqrt(dtw(i,n) * (Thout(i) - Twin(n)))
        * (exp(sqrt(sqr(log(dtw(i,n) / (Thout(i) - Twin(n)))) / 4 + 1e-07))
        - exp((-sqrt(sqr(log(dtw(i,n) / (Thout(i) - Twin(n)))) / 4 + 1e-07))))
        / (2 * sqrt(sqr(log(dtw(i,n) / (Thout(i) - Twin(n)))) / 4 + 1e-07)));

* The model: all the equations above.
Model hen / eq04_cost, eq05_hot_stream, eq06_cold_stream, eq07_hot_stage, eq08_cold_stage, eq09_hot_branch,
    eq10_cold_branch, eq11_hot_split, eq12_cold_split, eq13_hot_mixer, eq14_cold_mixer, eq15_hot_supply,
    eq16_cold_supply, eq17_hot_order, eq18_cold_order, eq19_hot_target, eq20_cold_target, eq21_cooling,
    eq22_heating, eq23_exchanger_duty, eq24_heater_duty, eq25_cooler_duty, eq26_exchanger_minimum,
    eq27_heater_minimum, eq28_cooler_minimum, eq29_hot_end, eq30_cold_end, eq31_heater_end, eq32_cooler_end,
    eq38_exchanger_chen, eq39_heater_chen, eq40_cooler_chen, eq38_exchanger_exact, eq39_heater_exact,
    eq40_cooler_exact /;

* ==== Solver ====

* Any other MINLP solver may be named here, such as sbb. It then needs no option file.
option minlp = dicopt;
hen.optFile = 9;

* DICOPT's usual stopping rules assume a convex model. With stop 0 it goes on for all the cycles.
$onEcho > dicopt.op9
stop 0
maxcycles 20
$offEcho

* Seconds for each start; evaluation errors that are tolerated; no basis carried over from the last start.
hen.resLim = 60;
hen.domLim = 1000;
hen.bRatio = 1;

option limRow = 0;
option limCol = 0;
option solPrint = off;

* ==== Results ====

Set
    attempt     "Starts, one for each level of the split fractions" / s0*s10 /,
    total       "Columns of the summary" / cost, capital, utilities, start_split, solved /,
    detail      "Columns of a network" / duty_kW, area_m2, hot_frac, cold_frac, hot_in, hot_out, cold_in, cold_out /,
    unsolved(p) "Periods in which no start gave a network";

Parameter
    best                       "Least cost so far in this period",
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

*   A unit may exist if it has a coefficient, is not forbidden, and can keep EMAT.
*   Correction to Eqs. 39-40: the paper puts no bound on the end of a heater or cooler that the stream's target
*   fixes. A utility within EMAT of the target, or past it, is barred from that stream.
    ok(i,j) = 1$(Co(i,j) and (not ban(i,j)) and Thin(i) - Tcin(j) > EMAT - 1e-08);
    ok_s(m,j) = 1$(Co_s(m,j) and (not ban_s(m,j)) and Tsin(m) - Tcout(j) > EMAT - 1e-08 and Tsout(m)
            - Tcin(j) > EMAT - 1e-08);
    ok_w(i,n) = 1$(Co_w(i,n) and (not ban_w(i,n)) and Thout(i) - Twin(n) > EMAT - 1e-08 and Thin(i)
            - Twout(n) > EMAT - 1e-08);

*   The big-Ms of Eqs. 29-32.
*   Correction: the printed value, the first of each pair, is too small for fluids that barely overlap, and then the
*   whole model is infeasible. The second lifts an absent unit to EMAT at any temperatures.
    bigM(i,j) = max(Thin(i) - Tcin(j), EMAT + Tcout(j) - Thout(i));
    bigM_s(m,j) = max(Tsin(m) - Tcin(j), EMAT + Tcout(j) - Tsout(m));
    bigM_w(i,n) = max(Thin(i) - Twin(n), EMAT + Twout(n) - Thout(i));

*   Eq. 33: mmt, the upper bound of dth and dtc.
*   Correction: the printed least value, max Thin - max Tcin, excludes every published network. An absent unit needs
*   its big-M on top, which gives 2 (max Thin - min Tcin) where the printed big-Ms suffice.
    mmt = max(EMAT, smax((i,j), Thin(i) - Tcin(j) + bigM(i,j)));

*   Eqs. 34-37: every temperature difference is at least EMAT.
*   Correction: Eqs. 36-37 are printed without the big-M. With the equalities 31-32 they would then force a heater
*   and a cooler onto every stream. Round-off must not put an upper bound under EMAT, where GAMS would stop.
    dth.lo(i,j,k) = EMAT;
    dth.up(i,j,k) = mmt;
    dtc.lo(i,j,k) = EMAT;
    dtc.up(i,j,k) = mmt;
    dts.lo(m,j) = EMAT;
    dts.up(m,j) = max(EMAT, Tsin(m) - Tcin(j) + bigM_s(m,j));
    dtw.lo(i,n) = EMAT;
    dtw.up(i,n) = max(EMAT, Thin(i) - Twin(n) + bigM_w(i,n));

*   Eqs. 41-45: duties and split fractions are not negative.
    q.lo(i,j,k) = 0;
    qs.lo(m,j) = 0;
    qw.lo(i,n) = 0;
    rc.lo(i,j,k) = 0;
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

*   Appendix: an area is at most 10,000 m2, or the maximum area where the data give one.
*   The 10,000 m2 is raised where a unit could need more: its largest duty across EMAT.
    area.up(i,j,k)$(ok(i,j)) = max(10000, min(Qh(i), Qc(j)) / (Co(i,j) * EMAT));
    areas.up(m,j)$(ok_s(m,j)) = max(10000, Qc(j) / (Co_s(m,j) * EMAT));
    areaw.up(i,n)$(ok_w(i,n)) = max(10000, Qh(i) / (Co_w(i,n) * EMAT));
    area.up(i,j,k)$(ok(i,j) and Amax) = Amax;
    areas.up(m,j)$(ok_s(m,j) and Amax) = Amax;
    areaw.up(i,n)$(ok_w(i,n) and Amax) = Amax;

    best = inf;
    summary(p,total) = 0;
    unsolved(p) = yes;

    loop(attempt,
        split = (ord(attempt) - 1) / 10;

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

        solve hen using minlp minimizing TAC;

*       Model statuses 1, 2, 7 and 8 come with a solution, also when the time has run out.
        if(hen.modelStat eq 1 or hen.modelStat eq 2 or hen.modelStat eq 7 or hen.modelStat eq 8,
            unsolved(p) = no;
            summary(p,'solved') = summary(p,'solved') + 1;

            if(TAC.l < best,
                best = TAC.l;
                summary(p,'cost') = TAC.l;
                summary(p,'utilities') = sum((m,j), Cm(m) * qs.l(m,j)) + sum((i,n), Cn(n) * qw.l(i,n));
                summary(p,'capital') = TAC.l - summary(p,'utilities');
                summary(p,'start_split') = split;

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

option summary:1:1:1;
option exchangers:3:4:1;
option heaters:3:3:1;
option coolers:3:3:1;
display summary, exchangers, heaters, coolers;

if(card(unsolved) > 0,
    display "No network was found in these periods. That does not prove that there is none.", unsolved;
);
