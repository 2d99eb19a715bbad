<?xml version="1.0"?>
<!DOCTYPE opsa-mef>
<opsa-mef><define-fault-tree name="T"><label>A &amp; B&#33;</label>
<define-gate name="top"><or><gate name="v"/><and><event name="a"/><not><house-event name="h"/></not></and></or></define-gate>
<define-gate name="v"><atleast min="2"><event name="a"/><xor><event name="a"/><event name="b"/></xor><nand><event name="b"/></nand>
<cardinality min="0" max="1"><iff><basic-event name="b"/><constant value="true"/></iff><nor><event name="a" type="basic-event"/></nor></cardinality>
<imply><event name="a"/><event name="b"/></imply></atleast></define-gate>
<define-house-event name="h"><constant value="false"/></define-house-event></define-fault-tree>
<model-data><define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="2e-3"/></define-basic-event></model-data></opsa-mef>
