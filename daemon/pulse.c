#include "daemon/pulse.h"

#include "daemon/log.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/time.h>

/* The loop's own timer has a resolution of a millisecond. */
#define GRACE (1500 * (usec)1)

static struct router *served;
static usec set_for = NEVER;
static atomic_bool is_held;
static atomic_bool has_fired;

static void set_timer(usec due, usec now)
{
    usec delay = due == NEVER ? 0 : MAX_OF(due, now) - now + GRACE;
    struct itimerval timer = {
        .it_value = {(time_t)(delay / SECOND), (suseconds_t)(delay % SECOND)}};
    /* It repeats, in case it first fires while held. */
    timer.it_interval.tv_usec = due == NEVER ? 0 : (suseconds_t)GRACE;
    setitimer(ITIMER_REAL, &timer, NULL);
    set_for = due;
}

static void beat(void)
{
    usec now = monotonic_time();
    usec due = served ? liveness_send(served, now) : NEVER;
    if (atomic_exchange(&has_fired, false) || due != set_for)
        set_timer(due, now);
}

static void on_signal(int number)
{
    (void)number;
    int error = errno;
    has_fired = true;
    if (!is_held)
        beat();
    errno = error;
}

void pulse_hold(void)
{
    is_held = true;
}

void pulse_release(void)
{
    if (set_for != NEVER || (served && served->liveness.sessions.count))
        beat();
    is_held = false;
}

void pulse_serve(struct router *router)
{
    pulse_hold();
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
    served = router;
    pulse_release();
}

void pulse_brace(bool may_stall)
{
    static bool is_braced;
    if (!served || !(may_stall || is_braced))
        return;
    is_braced = may_stall;
    pulse_hold();
    liveness_brace(served, may_stall);
    pulse_release();
}
