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
@inputs

@declarations

* ==== Equations ====

@equations

* ==== The warm-up (ours) ====

* An easier model picks the units, and the paper's model starts from them. Nothing here changes the model above.

@warm_up

* ==== Solver ====

* Any other MINLP solver may be named here, such as sbb. Nothing else has to change.
* DICOPT calls an NLP and a MIP solver. To choose them, add lines such as: option nlp = ipopt; option mip = highs;
option minlp = dicopt;

* For each model: the evaluation errors that are tolerated, and no basis carried over from the start before.
@attributes

option limRow = 0;
option limCol = 0;
option solPrint = off;

Scalar seconds_a_solve "Longest time for one solve" / @seconds /;

* ==== Options and time ====

* DICOPT's usual stopping rules assume a convex model. With stop 0 it goes on for all the cycles.
* After a master problem that mipreslim cuts short, the next may come out better, which epsmip allows.
@option_files

* Seconds for the whole run, which the periods share.
Scalar seconds_in_all / inf /;

* ==== Results ====

Set
    attempt     "Starts: warm-ups, then one for each level of the split fractions" / w1*w@warm_ups, s0*s@steps /,
    setting     "What tells the warm-ups apart" / @settings /,
    ending      "Columns of the attempts" / model_status, solve_status, network_cost /,
    total       "Columns of the summary" / cost, capital, utilities, warm_up, start_split, solved /,
    detail      "Columns of a network" / duty_kW, area_m2, hot_frac, cold_frac, hot_in, hot_out, cold_in, cold_out /,
    unsolved(p) "Periods in which no start gave a network";

Parameter
    plan(attempt,setting)      "The settings of each warm-up" /
@plan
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
@load

@parameters

@bounds

    best = inf;
    summary(p,total) = 0;
    unsolved(p) = yes;

*   The periods that are left share the time that is left. A solve may take a quarter of what its period still has.
    deadline = timeElapsed + (seconds_in_all - timeElapsed) / (card(p) - ord(p) + 1);

    loop(attempt,
        break$(timeElapsed > deadline);
        @model.resLim = min(seconds_a_solve, max(@shortest, (deadline - timeElapsed) / 4));
        @easier.resLim = @model.resLim;
        @lean.resLim = @model.resLim;

        split = 0.5;
        split$(ord(attempt) > @warm_ups) = (ord(attempt) - @warm_ups - 1) / @steps;

@levels

        if(ord(attempt) > @warm_ups,
            solve @model using minlp minimizing TAC;
            outcome = @model.modelStat;
            attempts(p,attempt,'solve_status') = @model.solveStat;
        );

        if(ord(attempt) <= @warm_ups,
@load_plan

@warm_levels

            solve @easier using minlp minimizing warm_cost;
            outcome = @easier.modelStat;
            attempts(p,attempt,'solve_status') = @easier.solveStat;

            if(outcome eq 1 or outcome eq 2 or outcome eq 7 or outcome eq 8,
@handover

*               The units are held as they are while their duties and splits are settled, and then set free again.
                y.fx(i,j,k) = y.l(i,j,k);
                ys.fx(m,j) = ys.l(m,j);
                yw.fx(i,n) = yw.l(i,n);
                solve @lean using minlp minimizing TAC;
                outcome = @lean.modelStat;
                attempts(p,attempt,'solve_status') = @lean.solveStat;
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
                summary(p,'warm_up') = ord(attempt)$(ord(attempt) <= @warm_ups);
                summary(p,'start_split') = split$(ord(attempt) > @warm_ups);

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
