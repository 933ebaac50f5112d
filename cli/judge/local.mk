libquery_la_SOURCES += \
	cli/judge/blockers.c \
	cli/judge/blockers.h \
	cli/judge/check.c \
	cli/judge/cut_tree.c \
	cli/judge/cut_tree.h \
	cli/judge/disagreement.c \
	cli/judge/disagreement.h \
	cli/judge/hop_by_hop.c \
	cli/judge/hop_by_hop.h \
	cli/judge/impact.c \
	cli/judge/impact.h \
	cli/judge/migration.c \
	cli/judge/plan.c \
	cli/judge/plan.h \
	cli/judge/plan_text.c \
	cli/judge/remedies.c \
	cli/judge/remedies.h \
	cli/judge/single_failures.c \
	cli/judge/single_failures.h \
	cli/judge/trace.c \
	cli/judge/trace.h
