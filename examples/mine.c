/* An example of a user's own program for `sangle certify --command`: the method of ITU-R SF.765, Annex 2, in C.
 *
 *     cc -o mine examples/mine.c -lm                  double precision
 *     cc -o mine -DREAL=float examples/mine.c -lm     IEEE single precision
 *
 * It reads a CSV table of cases on standard input, and prints it with the results. The comments give the lines
 * of SANGLE-A.BAS. Angles are in radians, and heights in km.
 */
#include <stdio.h>
#include <tgmath.h>

#ifndef REAL
#define REAL double
#endif
typedef REAL real;

enum { MOST, LEAST }; /* the bending of the atmosphere */
static const real DEG = 0.017453292519943295, K = 6.63, R = 6370;
static real lat, a0, e0, h0, h1, b, alpha, beta, horizon[2];
static int stopped; /* BASIC stops where C goes on with NaN */

static real arccos(real x) {
    stopped |= fabs(x) > 1;
    return acos(x);
}

static real unbent(int bending, real e) { /* 1080, 1090 */
    static const real c[2][8] = {
        {.7885809, .175963, .025162, .549056, .0744484, .010165, .0187029, .0143814},
        {1.755698, .313461, 0, .815022, .109154, 0, .0295668, .0185682},
    };
    const real *k = c[bending], d = e / DEG;
    return e - DEG / (k[0] + h0 * (k[1] + h0 * k[2]) + d * (k[3] + h0 * (k[4] + h0 * k[5]) + d * (k[6] + h0 * k[7])));
}

static real arc(int bending, real e) { /* 1120 */
    return arccos(cos(unbent(bending, e)) / K) - unbent(bending, e);
}

static real offset(int bending, real a, real e) { /* 1130 */
    return asin(sin(lat) * cos(arc(bending, e)) - cos(lat) * sin(arc(bending, e)) * cos(a));
}

static real azimuth(int bending, real e) { /* 1140 */
    return arccos(tan(lat) / tan(arc(bending, e)));
}

static real dip(real n0, real dn) { /* 2290, 2300 */
    const real n = n0 / 1000000, fall = 1 + dn / n0;
    return h1 == h0 ? 0 : -arccos((R + h1) / (R + h0) * (1 + n * pow(fall, h1)) / (1 + n * pow(fall, h0)));
}

static real distance(int bending, real e) {
    return hypot(e - e0, azimuth(bending, e) - a0);
}

static real refine(int bending, real estimate, real e) { /* 2980 to 3430 */
    const real step = beta * b / 60;
    int steps = 0;
    if (!(estimate < (real)1.5 * b)) return estimate;
    while (arc(bending, e) < lat && steps++ < 100000) e -= step;
    real best = distance(bending, e), next;
    if (arc(bending, e + step) >= lat && (next = distance(bending, e + step)) <= best) {
        for (e += step, best = next; arc(bending, e += step) >= lat; best = next)
            if (!((next = distance(bending, e)) < best)) break;
    } else {
        for (; e > horizon[bending]; best = next)
            if (!((next = distance(bending, e = fmax(e - step, horizon[bending]))) < best)) break;
    }
    return best;
}

/* Gives the zone, 0 for PRELIM, and sets the separation. */
static int separation(real *sa) {
    const real e1 = horizon[MOST], e2 = horizon[LEAST], a1 = azimuth(MOST, e1), a2 = azimuth(LEAST, e2);
    const real de = e1 - e2, da = a1 - a2;
    if (a0 >= a1 + b) return *sa = a0 - a1, 0; /* 2390 */
    if (e0 <= e2 - b) return *sa = e2 - e0, 0; /* 2400 */
    if ((a1 <= a0 && e1 <= e0) || (a2 <= a0 && a0 < a1 && de * (a0 - a1) <= (e0 - e1) * da) || (a0 < a2 && e2 <= e0)) {
        const real smax = offset(MOST, a0, e0), smin = offset(LEAST, a0, e0);
        if (smin < 0) { /* 2600 to 2615 */
            *sa = b * smin / (smin - offset(LEAST, a0 + beta * b, e0 + alpha * b));
            if (*sa > 1) *sa = -smin;
            return *sa = refine(LEAST, *sa, e0 + alpha * *sa), 1;
        }
        if (smax <= 0) return *sa = 0, 2;
        if (!(alpha * (a0 - a1) < beta * (e0 - e1))) return *sa = hypot(e1 - e0, a1 - a0), 4;
        if (e0 - alpha * b >= e1) { /* 2680 to 2700 */
            *sa = b * smax / (smax - offset(MOST, a0 - beta * b, e0 - alpha * b));
            return *sa = refine(MOST, *sa, fmax(e0 - alpha * *sa, e1)), 3;
        }
        const real s31 = offset(MOST, a0 - (e0 - e1) * beta / alpha, e1); /* 2710 to 2730 */
        *sa = fabs(smax - s31) <= DEG / 1000 ? smax : (e0 - e1) / alpha * smax / (smax - s31);
        return *sa = refine(MOST, *sa, e0 - alpha * *sa), 3;
    }
    if (alpha * (a0 - a2) < beta * (e0 - e2)) { /* 2790 to 2830 */
        const real a5 = a0 + (e2 - e0) * beta / alpha, s5 = offset(LEAST, a5, e2);
        *sa = (e2 - e0) / alpha + b * s5 / (s5 - offset(LEAST, a5 + beta * b, e2 + alpha * b));
        if (*sa > 1) *sa = (e2 - e0) / alpha - s5;
        return *sa = refine(LEAST, *sa, e0 + alpha * *sa), 5;
    }
    if (de * (e0 - e2) + da * (a0 - a2) < 0) return *sa = refine(LEAST, hypot(e0 - e2, a0 - a2), e2), 6;
    if (de * (e0 - e1) + da * (a0 - a1) < 0) return *sa = (de * (a0 - a1) - (e0 - e1) * da) / hypot(de, da), 7;
    return *sa = hypot(e0 - e1, a0 - a1), 8;
}

int main(void) {
    double in[8];
    if (scanf("%*s") == EOF) return 1; /* the header */
    puts("f_ghz,lat_d,lat_m,lat_s,a0_deg,e0_deg,h0_m,h1_m,zone,kf,sa_rad,eirp_dbw,error");
    while (scanf("%lf,%lf,%lf,%lf,%lf,%lf,%lf,%lf", in, in + 1, in + 2, in + 3, in + 4, in + 5, in + 6, in + 7) == 8) {
        const real f = in[0];
        real sa = 0;
        int zone = 0, kf = 3;
        b = (f <= 10 ? 2 : (real)1.5) * DEG;
        lat = fabs((real)in[1] + (real)in[2] / 60 + (real)in[3] / 3600) * DEG;
        a0 = (real)in[4] * DEG, e0 = (real)in[5] * DEG, h0 = (real)in[6] / 1000, h1 = (real)in[7] / 1000;
        stopped = f < 1 || f > 15 || h1 > h0;
        horizon[MOST] = dip(400, -68), horizon[LEAST] = dip(250, -30);
        alpha = sin(lat) / hypot(1 - 1 / (K * K), sin(lat) / K); /* 2310 */
        if (alpha <= 1) {
            beta = sqrt(1 - alpha * alpha);
            zone = separation(&sa);
            kf = zone == 0 ? 2 : zone == 2 ? 0 : sa >= b ? 1 : -2;
        }
        const real power = f > 10 ? 55 : fmin(fmax(47 + 8 * (sa / DEG - (real)0.5), 47), 55); /* 1670 to 1700 */
        for (int i = 0; i < 8; i++) printf("%.15g,", in[i]);
        if (stopped) puts(",,,,no answer");
        else if (zone) printf("ZONE %d,%d,%.9g,%.9g,\n", zone, kf, sa, power);
        else printf("PRELIM,%d,%.9g,%.9g,\n", kf, sa, power);
    }
    return 0;
}
