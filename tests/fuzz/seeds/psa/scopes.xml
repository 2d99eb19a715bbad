<opsa-mef><define-event-tree name="E"/><define-fault-tree name="A">
<define-gate name="top"><and><gate name="C.g"/><gate name="B.g"/></and></define-gate>
<define-component name="C" role="private"><define-gate name="g"><event name="x"/></define-gate>
<define-basic-event name="x" role="public"><bool value="true"/></define-basic-event></define-component></define-fault-tree>
<define-fault-tree name="B"><define-gate name="g" role="private"><event name="x"/></define-gate>
<define-basic-event name="x" role="private"><float value="0.5"/></define-basic-event></define-fault-tree></opsa-mef>
