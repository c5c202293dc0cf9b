/* gso_check: clearance of a radio-relay beam from the geostationary orbit (ITU-R SF.765, 1992).
 *
 * Build: cc -O2 -o gso_check gso_check.c -lm
 * Input: freq_mhz,latitude_deg,azimuth_deg,elevation_deg,height_m,horizon_m, after one header line.
 * Inside the program angles are in radians and heights in km.
 */
#include <math.h>
#include <stdio.h>
#include <string.h>

#define PI 3.14159265358979323846
#define DEG (PI / 180)
#define EARTH_KM 6370.0
#define ORBIT_RATIO 6.63

enum bending { STRONG, WEAK };
enum verdict { HIDDEN, FAR, CLEAR, CLOSE, HIT };

struct link {
    double mhz, latitude, bearing, tilt, height, horizon;
};

struct beam {
    double lat, az, el, km, margin;
    double up, across; /* unit normal to the orbit where it sets */
    double dip[2];     /* elevation of the horizon, by bending */
};

struct result {
    enum verdict verdict;
    int zone; /* 0 when the beam is dismissed before it is classified */
    double angle;
};

static const char *const VERDICT_TEXT[] = {"orbit not visible", "well clear", "clear", "too close", "on the orbit"};

static double true_elevation(const struct beam *b, enum bending k, double el)
{
    double h = b->km, d = el / DEG;
    if (k == STRONG)
        return el - DEG / (0.7885809 + 0.175963 * h + 0.025162 * h * h +
                           d * (0.549056 + 0.0744484 * h + 0.010165 * h * h) + d * d * (0.0187029 + 0.0143814 * h));
    return el - DEG / (1.755698 + 0.313461 * h + d * (0.815022 + 0.109154 * h) + d * d * (0.0295668 + 0.0185682 * h));
}

/* Angle at the Earth's centre between the station and a point of the orbit shell seen at el. */
static double central_angle(const struct beam *b, enum bending k, double el)
{
    double e = true_elevation(b, k, el);
    return acos(cos(e) / ORBIT_RATIO) - e;
}

/* Latitude at which a ray meets the orbit shell: negative when it passes under the orbit. */
static double offset(const struct beam *b, enum bending k, double az, double el)
{
    double c = central_angle(b, k, el);
    return asin(sin(b->lat) * cos(c) - cos(b->lat) * sin(c) * cos(az));
}

static double orbit_azimuth(const struct beam *b, enum bending k, double el)
{
    return acos(tan(b->lat) / tan(central_angle(b, k, el)));
}

static int above_orbit(const struct beam *b, enum bending k, double el)
{
    return central_angle(b, k, el) < b->lat;
}

static double distance(const struct beam *b, enum bending k, double el)
{
    return hypot(el - b->el, orbit_azimuth(b, k, el) - b->az);
}

static double horizon_dip(double site_km, double horizon_km, double n0, double dn)
{
    double ratio = (EARTH_KM + horizon_km) / (EARTH_KM + site_km) * (1 + n0 * 1e-6 * pow(1 + dn / n0, horizon_km)) /
                   (1 + n0 * 1e-6 * pow(1 + dn / n0, site_km));
    return ratio >= 1 ? 0 : -acos(ratio);
}

/* Walks along the orbit from elevation el while the distance falls. A large estimate stands as it is. */
static double refine(const struct beam *b, enum bending k, double estimate, double el)
{
    double step = b->across * b->margin / 60, best, next;

    if (estimate >= 1.5 * b->margin)
        return estimate;
    while (above_orbit(b, k, el))
        el -= step;
    best = distance(b, k, el);
    if (!above_orbit(b, k, el + step) && (next = distance(b, k, el + step)) <= best) {
        do {
            best = next;
            el += step;
        } while (!above_orbit(b, k, el + step) && (next = distance(b, k, el + step)) < best);
        return best;
    }
    while (el > b->dip[k]) {
        el = fmax(el - step, b->dip[k]);
        next = distance(b, k, el);
        if (!(next < best))
            break;
        best = next;
    }
    return best;
}

static double from_below(const struct beam *b, double weak)
{
    double probe = offset(b, WEAK, b->az + b->across * b->margin, b->el + b->up * b->margin);
    double guess = b->margin * weak / (weak - probe);
    if (guess > 1)
        guess = -weak;
    return refine(b, WEAK, guess, b->el + b->up * guess);
}

static double from_above(const struct beam *b, double strong)
{
    double low = b->el - b->up * b->margin, rise = b->el - b->dip[STRONG], probe, guess;

    if (low >= b->dip[STRONG]) {
        probe = offset(b, STRONG, b->az - b->across * b->margin, low);
        guess = b->margin * strong / (strong - probe);
        return refine(b, STRONG, guess, fmax(b->el - b->up * guess, b->dip[STRONG]));
    }
    probe = offset(b, STRONG, b->az - rise * b->across / b->up, b->dip[STRONG]);
    guess = fabs(strong - probe) <= 0.001 * DEG ? strong : rise / b->up * strong / (strong - probe);
    return refine(b, STRONG, guess, b->el - b->up * guess);
}

static double from_ground(const struct beam *b)
{
    double depth = (b->dip[WEAK] - b->el) / b->up, az = b->az + depth * b->across;
    double edge = offset(b, WEAK, az, b->dip[WEAK]);
    double probe = offset(b, WEAK, az + b->across * b->margin, b->dip[WEAK] + b->up * b->margin);
    double guess = depth + b->margin * edge / (edge - probe);
    if (guess > 1)
        guess = depth - edge;
    return refine(b, WEAK, guess, b->el + b->up * guess);
}

static struct result judge(const struct beam *b, int zone, double angle)
{
    return (struct result){angle >= b->margin ? CLEAR : CLOSE, zone, angle};
}

static struct result separation(const struct link *in)
{
    struct beam b;
    double from_south = fabs(in->bearing - 180), az1, az2, x1, y1, x2, y2, dx, dy;

    b.lat = fabs(in->latitude) * DEG;
    b.az = (in->latitude >= 0 ? from_south : 180 - from_south) * DEG;
    b.el = in->tilt * DEG;
    b.km = in->height / 1000;
    b.margin = (in->mhz <= 10000 ? 2 : 1.5) * DEG;
    b.dip[STRONG] = horizon_dip(b.km, in->horizon / 1000, 400, -68);
    b.dip[WEAK] = horizon_dip(b.km, in->horizon / 1000, 250, -30);
    b.up = sin(b.lat) / hypot(1 - 1 / (ORBIT_RATIO * ORBIT_RATIO), sin(b.lat) / ORBIT_RATIO);
    if (b.up > 1)
        return (struct result){HIDDEN, 0, 0};
    b.across = sqrt(1 - b.up * b.up);

    /* The beam relative to the two setting points of the orbit, and the segment between them. */
    az1 = orbit_azimuth(&b, STRONG, b.dip[STRONG]);
    az2 = orbit_azimuth(&b, WEAK, b.dip[WEAK]);
    x1 = b.az - az1;
    y1 = b.el - b.dip[STRONG];
    x2 = b.az - az2;
    y2 = b.el - b.dip[WEAK];
    dx = az1 - az2;
    dy = b.dip[STRONG] - b.dip[WEAK];

    if (b.az >= az1 + b.margin)
        return (struct result){FAR, 0, x1};
    if (b.el <= b.dip[WEAK] - b.margin)
        return (struct result){FAR, 0, -y2};

    if ((x1 >= 0 && y1 >= 0) || (x2 >= 0 && x1 < 0 && dy * x1 <= y1 * dx) || (x2 < 0 && y2 >= 0)) {
        double strong = offset(&b, STRONG, b.az, b.el), weak = offset(&b, WEAK, b.az, b.el);
        if (weak < 0)
            return judge(&b, 1, from_below(&b, weak));
        if (strong <= 0)
            return (struct result){HIT, 2, 0};
        if (b.up * x1 < b.across * y1)
            return judge(&b, 3, from_above(&b, strong));
        return judge(&b, 4, hypot(x1, y1));
    }
    if (b.up * x2 < b.across * y2)
        return judge(&b, 5, from_ground(&b));
    if (dy * y2 + dx * x2 < 0)
        return judge(&b, 6, refine(&b, WEAK, hypot(x2, y2), b.dip[WEAK]));
    if (dy * y1 + dx * x1 < 0)
        return judge(&b, 7, (dy * x1 - y1 * dx) / hypot(dx, dy));
    return judge(&b, 8, hypot(x1, y1));
}

static double power_limit(double mhz, double degrees)
{
    return mhz > 10000 ? 55 : fmin(55, fmax(47, 47 + 8 * (degrees - 0.5)));
}

static int within(double value, double low, double high)
{
    return value >= low && value <= high;
}

static const char *read_link(const char *line, struct link *in)
{
    char extra;

    if (sscanf(line, "%lf ,%lf ,%lf ,%lf ,%lf ,%lf %c", &in->mhz, &in->latitude, &in->bearing, &in->tilt, &in->height,
               &in->horizon, &extra) != 6)
        return "six numbers expected";
    if (!within(in->mhz, 1000, 15000))
        return "frequency outside 1000 to 15000 MHz";
    if (!within(in->latitude, -90, 90))
        return "latitude outside -90 to 90";
    if (!within(in->bearing, 0, 360))
        return "azimuth outside 0 to 360";
    if (!within(in->tilt, -90, 90))
        return "elevation outside -90 to 90";
    if (!within(in->height, 0, 9000) || !within(in->horizon, 0, 9000))
        return "height outside 0 to 9000 m";
    if (in->horizon > in->height)
        return "horizon above the antenna";
    return NULL;
}

int main(void)
{
    char line[1024];
    int number = 0;

    if (!fgets(line, sizeof line, stdin))
        return 1;
    puts("link,region,clearance_deg,max_power_dbw,verdict,remark");
    while (fgets(line, sizeof line, stdin)) {
        struct link in;
        struct result r = {HIDDEN, 0, 0};
        const char *problem;

        if (line[strspn(line, " \t\r\n")] == '\0')
            continue;
        printf("%d,", ++number);
        problem = read_link(line, &in);
        if (!problem) {
            r = separation(&in);
            if (!isfinite(r.angle))
                problem = "no solution";
        }
        if (problem)
            printf(",,,,error: %s\n", problem);
        else if (r.verdict == HIDDEN)
            printf("0,,,%s,\n", VERDICT_TEXT[r.verdict]);
        else
            printf("%d,%.6f,%.4f,%s,\n", r.zone, r.angle / DEG, power_limit(in.mhz, r.angle / DEG),
                   VERDICT_TEXT[r.verdict]);
    }
    return 0;
}
