* The heat exchanger network model of Miranda, Costa, Caballero and Ravagnani,
* Ind. Eng. Chem. Res. 2016, doi 10.1021/acs.iecr.6b01117. Equations carry the paper's numbers.
*
* Do not run this file. Run a data file, such as example1.gms, which includes it.
* Each period is solved from each of the appendix's starts, and its cheapest network is displayed.
*
* gamshen generates the declarations, equations, bounds and levels from its gamspy model.

* ==== Symbols ====

* The data of the period that is being solved.
@inputs

@declarations

* ==== Equations ====

@equations

* ==== Solver ====

* Any other MINLP solver may be named here, such as sbb. It then needs no option file.
option minlp = dicopt;
@model.optFile = 9;

* DICOPT's usual stopping rules assume a convex model. With stop 0 it goes on for all the cycles.
$onEcho > dicopt.op9
@dicopt_options
$offEcho

* Seconds for each start; evaluation errors that are tolerated; no basis carried over from the last start.
@model.resLim = @seconds;
@model.domLim = @domain_errors;
@model.bRatio = 1;

option limRow = 0;
option limCol = 0;
option solPrint = off;

* ==== Results ====

Set
    attempt     "Starts, one for each level of the split fractions" / s0*s@steps /,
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
@load

@parameters

@bounds

    best = inf;
    summary(p,total) = 0;
    unsolved(p) = yes;

    loop(attempt,
        split = (ord(attempt) - 1) / @steps;

@levels

        solve @model using minlp minimizing TAC;

*       Model statuses 1, 2, 7 and 8 come with a solution, also when the time has run out.
        if(@model.modelStat eq 1 or @model.modelStat eq 2 or @model.modelStat eq 7 or @model.modelStat eq 8,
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
